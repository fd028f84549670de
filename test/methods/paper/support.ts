import { readFileSync } from "node:fs";
import { Matrix } from "ml-matrix";
import { BlockIteration, schemeOf } from "../../../solver/methods/paper/block-iteration";
import { lowerToBlocks } from "../../../solver/methods/paper/lower";
import { coldStart } from "../../../solver/methods/paper/points";
import { resolveSettings } from "../../../solver/model/settings";
import { readProblem } from "../../../solver/run/read-problem";
import { startMonitor, startRun } from "../../../solver/run/start-run";
import { literal, randomRows, seededRandom } from "../../support/solve";

export const METHODS = ["gauss_seidel", "proximal", "jacobi"];

export const example = (name) => readFileSync(`examples/${name}.admm`, "utf8");

/** A model's composite, run and iteration, standing at its start. */
export function prepared(text, changes, arena, file = "model.admm") {
  const { problem, diagnostics } = readProblem({ file, text });
  if (!problem) throw new Error(diagnostics[0].message);
  const settings = resolveSettings(problem.options, changes);
  const { model, run } = startRun(problem, settings, startMonitor(problem, settings), arena);
  const form = lowerToBlocks(model, arena);
  const iteration = new BlockIteration(form, schemeOf(settings), arena, () => {});
  iteration.setPenalty(settings.rho === "auto" ? 1 : settings.rho);
  iteration.moveTo(coldStart(form, arena));
  return { model, run, form, iteration };
}

/**
 * A random model of the form (1.1), as numbers and as text. Block k has f_k = weight‖Ax − b‖² + lambda‖x‖₁ in the box
 * ±bound; each recipe gives its size, the rows of A, and the other three.
 */
export function randomModel(seed, rows, recipes) {
  const random = seededRandom(seed);
  const vector = (length) => randomRows(1, length, random)[0];
  const blocks = recipes.map(({ size, data = 0, lambda = 0, bound = Infinity }) => ({
    size,
    lambda,
    bound,
    E: new Matrix(randomRows(rows, size, random)),
    A: data ? new Matrix(randomRows(data, size, random)) : Matrix.zeros(1, size),
    b: data ? vector(data) : [0],
    start: vector(size).map((entry) => entry * Math.min(1, bound)),
    hasData: data > 0,
  }));
  const q = blocks
    .reduce((sum, { E, start }) => sum.add(E.mmul(Matrix.columnVector(start.toReversed()))), Matrix.zeros(rows, 1))
    .to1DArray();
  const terms = blocks.flatMap(({ A, b, lambda, hasData }, k) => [
    ...(hasData ? [`sum_squares(${literal(A.to2DArray())} * x${k} - ${literal(b)})`] : []),
    ...(lambda ? [`${lambda} * norm1(x${k})`] : []),
  ]);
  const text = [
    ...blocks.map(
      ({ size, bound, start }, k) =>
        `var x${k}[${size}] ${bound < Infinity ? `in [-${bound}, ${bound}]` : ""} start ${literal(start)}`,
    ),
    `minimize ${terms.join(" + ") || 0}`,
    "subject to",
    `link: ${blocks.map(({ E }, k) => `${literal(E.to2DArray())} * x${k}`).join(" + ")} == ${literal(q)}`,
  ].join("\n");
  return { blocks, q, text };
}
