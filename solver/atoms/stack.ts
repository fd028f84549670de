// Like terms as one term, of their arguments one below the other.
import type { AtomCall } from "../model/problem";
import { SparseBuilder } from "../model/sparse-matrix";
import type { WeightedCall } from "./atom";
import { atomOf } from "./atoms";
import { resultCount } from "./results";
import { traitsOf } from "./terms";

/** Terms with the same key can be stacked. One without a key is no sum over its argument's rows or groups of them. */
export function stackingKey(call: AtomCall): string | undefined {
  const { takes } = atomOf(call);
  const isStackable = takes === "entries" || takes === "vector" || traitsOf({ function: call }).quadratic;
  return isStackable ? `${call.atom} ${call.number}` : undefined;
}

export interface Stacked extends WeightedCall {
  /** What each argument must be multiplied by. */
  factors: number[];
}

/** `size` is that of the term's argument. */
export function stackCalls(terms: (WeightedCall & { size: number })[]): Stacked {
  const [{ function: call, weight }] = terms;
  const shares = terms.map((term) => term.weight / weight);
  const ones = shares.map(() => 1);
  const { takes } = atomOf(call);
  if (takes !== "entries" && takes !== "vector")
    return { function: blockDiagonal(terms, shares), weight, factors: ones };

  const stacked = takes === "vector" ? { ...call, groups: stackGroups(terms) } : call;
  const hasWeights = terms.some((term) => term.weights);
  if (!hasWeights && shares.every((share) => share === 1)) return { function: stacked, weight, factors: ones };
  // With one weight for all its entries, a sum of squares or of hinges stays on the fastest paths.
  const { degree } = traitsOf(terms[0]);
  if (degree && takes === "entries" && !hasWeights)
    return { function: stacked, weight, factors: shares.map((share) => share ** (1 / degree)) };
  const weights = terms.flatMap((term, k) =>
    Array.from({ length: resultCount(term.function, term.size) }, (_, i) => shares[k] * (term.weights?.[i] ?? 1)),
  );
  return { function: stacked, weight, weights: Float64Array.from(weights), factors: ones };
}

function stackGroups(terms: (WeightedCall & { size: number })[]): AtomCall["groups"] {
  const groupOf = new Int32Array(terms.reduce((total, { size }) => total + size, 0));
  let [row, count] = [0, 0];
  for (const { function: call, size } of terms) {
    for (let i = 0; i < size; i++) groupOf[row++] = count + (call.groups?.groupOf[i] ?? 0);
    count += call.groups?.count ?? 1;
  }
  return { groupOf, count };
}

function blockDiagonal(terms: (WeightedCall & { size: number })[], shares: number[]): AtomCall {
  const builder = new SparseBuilder();
  let corner = 0;
  terms.forEach((term, k) => {
    const matrix = traitsOf(term).quadratic?.(term.function, term.size);
    if (matrix) builder.addBlock(corner, corner, matrix, shares[k]);
    corner += term.size;
  });
  return { ...terms[0].function, matrix: builder.build(corner, corner) };
}
