import type { DenseMatrix } from "../../model/matrix";
import { randomStream } from "../../model/random-stream";
import { extentAt, wholeNumber } from "../evaluate/numbers";
import { withAxes } from "../labels/attach";
import { constantOf, type Value } from "../values/value";
import { ofRequestedSize } from "./constants";
import type { Invocation } from "./invocation";

function seedOf(invocation: Invocation): number {
  const seed = wholeNumber(invocation.node("seed"), "A seed", invocation.evaluator);
  if (Number.isSafeInteger(seed)) return seed;
  throw invocation.fault("bad-argument", "seed", "A seed must be below 2^53 in size.");
}

export function rand(invocation: Invocation): Value {
  const random = randomStream(seedOf(invocation), 1);
  return ofRequestedSize(invocation, (rows, cols) => {
    const matrix = invocation.budget.dense(rows, cols);
    for (let k = 0; k < matrix.values.length; k++) matrix.values[k] = random();
    return matrix;
  });
}

/** Marsaglia's polar method, which gives two normal numbers for each point that falls in the unit disc. */
function fillNormally(matrix: DenseMatrix, random: () => number): DenseMatrix {
  const { values } = matrix;
  for (let k = 0; k < values.length;) {
    const u = 2 * random() - 1;
    const v = 2 * random() - 1;
    const square = u * u + v * v;
    if (square >= 1 || square === 0) continue;
    const factor = Math.sqrt((-2 * Math.log(square)) / square);
    values[k++] = u * factor;
    if (k < values.length) values[k++] = v * factor;
  }
  return matrix;
}

export function randn(invocation: Invocation): Value {
  const random = randomStream(seedOf(invocation), 2);
  return ofRequestedSize(invocation, (rows, cols) => fillNormally(invocation.budget.dense(rows, cols), random));
}

/** Deals the folds out in turn, and then shuffles them as Fisher and Yates did. */
export function folds(invocation: Invocation): Value {
  const { evaluator } = invocation;
  const { size, axis } = extentAt(invocation.node("n"), 1, evaluator);
  const count = wholeNumber(invocation.node("k"), "The number of folds", evaluator);
  if (count < 1 || count > size) {
    throw invocation.fault("bad-argument", "k", `The number of folds must be from 1 to ${size}, but this is ${count}.`);
  }
  const random = randomStream(seedOf(invocation), 3);
  const vector = invocation.budget.dense(size, 1);
  const { values } = vector;
  for (let k = 0; k < size; k++) {
    const other = Math.floor(random() * (k + 1));
    values[k] = values[other];
    values[other] = 1 + (k % count);
  }
  return withAxes(constantOf(vector), axis);
}
