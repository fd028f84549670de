import { atomOf } from "../atoms/atoms";
import { createFunction, traitsOf } from "../atoms/terms";
import { createPartsOperator, placeParts } from "../linalg/affine-operator";
import { ConjugateGradients } from "../linalg/conjugate-gradients";
import { type Arena, withArena } from "../linalg/heap";
import type { Operator } from "../linalg/operator";
import { addColumnSquares } from "../linalg/squares";
import { combine, dot, fill, multiplyEntries, normInf } from "../linalg/vector";
import type { Region } from "../model/cone";
import { type AffinePart, type Problem, sizeOf, type Term } from "../model/problem";

/** Beyond this argument a logistic loss is within 0.0004 of a line, and a solved model with no minimum is beyond it. */
const SATURATED = 8;
/** The direction must move some saturated argument this far, and what has to stay may move by this share of that. */
const LEAST_MOVE = 1;
const LEAK = 1e-6;
const STEPS = { atOnce: 10, inAll: 200 };

/** A direction in which the objective falls for ever towards a limit. */
export interface EndlessDescent {
  term: Term;
  direction: Float64Array;
  /** How many of the term's entries it moves. */
  moved: number;
}

interface Block {
  parts: AffinePart[];
  operator: Operator;
  /** 1 for each entry that the direction must leave as it is. */
  held: Float64Array;
  image: Float64Array;
}

/**
 * Looks for the separation that makes a logistic fit run off to infinity. The direction is what is left of x when the
 * part is taken away that moves anything but saturated arguments and slack rows. It is then checked on the model's data.
 */
export function findEndlessDescent(problem: Problem, x: Float64Array): EndlessDescent | undefined {
  if (!problem.objective.terms.some(canSaturate)) return undefined;
  return withArena((arena) => {
    const { variables, constraints, objective } = problem;
    const isLoose = looseEntries(problem, x, arena);
    const blockOf = (parts: AffinePart[], size: number): Block => {
      const operator = createPartsOperator(parts, size, variables, arena);
      return { parts, operator, held: arena.vector(size).fill(1), image: arena.vector(size) };
    };
    const terms = objective.terms.map(({ argument }) => blockOf(argument.parts, sizeOf(argument.shape)));
    const rows = constraints.map(({ parts, shape }) => blockOf(parts, sizeOf(shape)));
    const blocks = [...terms, ...rows];
    const direction = arena.vector(x.length);
    multiplyEntries(isLoose, x, direction);
    if (normInf(direction) === 0) return undefined;

    const moveBy = (step: Float64Array): void =>
      blocks.forEach(({ operator, image }) => operator.addTo(1, step, image.fill(0)));
    moveBy(x);
    objective.terms.forEach((term, k) => {
      const { held, image } = terms[k];
      if (canSaturate(term))
        held.set(image.map((value, i) => +(Math.abs(value + term.argument.constant[i]) < SATURATED)));
    });
    constraints.forEach((region, k) => rows[k].held.set(rows[k].image.map((value, i) => +!isSlack(region, i, value))));
    if (terms.every(({ held }) => !held.includes(0))) return undefined;

    const projector = nullSpaceProjector(problem, blocks, isLoose, arena);
    for (let steps = 0; steps < STEPS.inAll; steps += STEPS.atOnce) {
      projector(direction);
      moveBy(direction);
      const move = Math.max(...terms.map((block) => largestWhere(block, 0)));
      if (!(move >= LEAST_MOVE)) return undefined;
      if (blocks.some((block) => largestWhere(block, 1) > LEAK * move)) continue;

      let slope = dot(arena.adopt(objective.linear), direction);
      objective.terms.forEach((term, k) => {
        if (canSaturate(term))
          slope += createFunction(term, term.argument.shape, arena).recession(terms[k].image).slope;
      });
      const index = terms.findIndex((block) => largestWhere(block, 0) === move);
      const [term, { image }] = [objective.terms[index], terms[index]];
      const stays =
        constraints.every((region, k) => recedes(region, rows[k].image, LEAK * move)) &&
        variables.every((variable) => recedes(variable, direction.subarray(variable.offset), 0));
      if (!stays || slope > LEAK * move * term.weight) return undefined;
      return {
        term,
        direction: direction.slice(),
        moved: image.filter((value) => Math.abs(value) > LEAK * move).length,
      };
    }
    return undefined;
  });
}

function canSaturate(term: Term): boolean {
  return traitsOf(term).isAsymptotic === true && atomOf(term.function).takes === "entries";
}

/** 1 for each entry of x that neither a bound nor a penalty on its whole variable holds. */
function looseEntries({ variables, objective }: Problem, x: Float64Array, arena: Arena): Float64Array {
  const isLoose = arena.vector(x.length);
  const penalised = new Set(
    objective.terms.flatMap((term) => {
      const { parts } = term.argument;
      return traitsOf(term).isCoercive && parts.length === 1 && parts[0].map.kind === "identity"
        ? parts[0].variable
        : [];
    }),
  );
  variables.forEach((variable, index) => {
    const { offset, lower, symmetric } = variable;
    if (penalised.has(index) || symmetric) return;
    for (let j = 0; j < lower.length; j++) isLoose[offset + j] = +isSlack(variable, j, x[offset + j]);
  });
  return isLoose;
}

/** Whether it has at most one end, and is clear of that. */
function isSlack({ lower, upper, cone }: Region, i: number, value: number): boolean {
  const room = Math.min(value - lower[i], upper[i] - value);
  return !cone && upper[i] - lower[i] === Infinity && room > 1e-4 * (1 + Math.abs(value));
}

function recedes({ lower, upper }: Region, speeds: Float64Array, leak: number): boolean {
  return lower.every(
    (low, i) => (low === -Infinity || speeds[i] >= -leak) && (upper[i] === Infinity || speeds[i] <= leak),
  );
}

function largestWhere({ held, image }: Block, mark: number): number {
  return image.reduce((most, value, i) => (held[i] === mark ? Math.max(most, Math.abs(value)) : most), 0);
}

/** Each call takes a direction some steps nearer to those that move no held entry. */
function nullSpaceProjector(
  { variables }: Problem,
  blocks: Block[],
  isLoose: Float64Array,
  arena: Arena,
): (direction: Float64Array) => void {
  const [scales, pull, correction] = [0, 1, 2].map(() => arena.vector(isLoose.length));
  for (const { parts, held } of blocks)
    for (const part of placeParts(parts, variables)) addColumnSquares(part, held, scales);
  scales.forEach((squares, j) => (scales[j] = squares && isLoose[j] / squares));
  const apply = (step: Float64Array, out: Float64Array): void => {
    fill(0, out);
    for (const { operator, held, image } of blocks) {
      operator.addTo(1, step, image.fill(0));
      multiplyEntries(held, image, image);
      operator.addTransposeTo(1, image, out);
    }
    multiplyEntries(isLoose, out, out);
  };
  const precondition = (residual: Float64Array, out: Float64Array): void => multiplyEntries(scales, residual, out);
  const solver = new ConjugateGradients(isLoose.length, { apply, precondition }, arena);
  return (direction) => {
    apply(direction, pull);
    solver.solve(pull, correction.fill(0), { tolerance: 1e-12, maxIterations: STEPS.atOnce });
    combine(1, direction, -1, correction, direction);
  };
}
