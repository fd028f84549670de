import { pointInFrame, sparseInUnits } from "../../linalg/generated/passes";
import type { Arena } from "../../linalg/heap";
import { isAll } from "../../linalg/subsets";
import { dense, entryCount, forEachEntry } from "../../model/matrix";
import { type AffinePart, flatSize, type Problem, sizeOf, type Term } from "../../model/problem";
import { SparseBuilder, storageOf } from "../../model/sparse-matrix";
import type { Composite, Piece } from "../composite";
import { ExactSums } from "./exact-sums";
import { type Expression, expressionsOf, isLogDet } from "./quantities";
import { isOfWholeVariable, type View, viewOf } from "./view";

/** A bound below this share of its unit is rounding in this frame, and would only mislead a method's own scaling. */
const DUST = 2 ** -46;

const MOST_GIVE = 1e-4;

/** Where to put zero, and the units to count in. */
export interface Frame {
  centre: Float64Array;
  /** Of each quantity, as `Quantities` lists them. All are powers of 2. */
  units: Float64Array;
  objectiveUnit: number;
  /** If given, each end of a row gives way by this share of itself, but by no more than `MOST_GIVE` of its unit. */
  give?: number;
}

/** The model in x′ = (x − centre) / units. Only its constants are rounded, each once, after the offset has cancelled. */
export function recentre(model: Composite, frame: Frame, arena: Arena): View {
  const { problem } = model;
  const { centre, units, objectiveUnit } = frame;
  const { variables, constraints, objective } = problem;
  const expressions = expressionsOf(problem).slice(constraints.length);
  const expressionOf = new Map(objective.terms.map((term, k) => [term, expressions[k]]));
  const argumentUnits = (piece: Piece): Float64Array | undefined => {
    if (isOfWholeVariable(piece)) return units.subarray(variables[piece.argument.parts[0].variable].offset);
    return isLogDet(piece.terms[0]) ? units.subarray(expressionOf.get(piece.terms[0])?.first) : undefined;
  };
  const coordinates = {
    ...{ centre, objectiveUnit, argumentUnits, rowUnits: units.subarray(flatSize(variables)) },
    forward: (x: Float64Array) => pointInFrame(x, centre, units, x),
    invertRay: (ray: Float64Array) => ray.forEach((value, j) => (ray[j] = value * units[j])),
  };
  return viewOf(model, recentredProblem(problem, frame), coordinates, arena);
}

export function recentredProblem(problem: Problem, frame: Frame): Problem {
  const { centre, units, objectiveUnit } = frame;
  const { file, variables, constraints, objective, parameters, options, optionRanges } = problem;
  const expressions = expressionsOf(problem);
  const isCentred = !isAll(centre, 0);
  const atCentre = (expression: Expression): ExactSums =>
    isCentred ? ExactSums.of(expression, variables, centre) : new ExactSums(expression.size);
  const scaled = ({ parts }: Expression, rowUnits: Float64Array | undefined): AffinePart[] =>
    parts.map((part) => {
      const { offset } = variables[part.variable];
      return scaledPart(part, rowUnits, units.subarray(offset, offset + part.map.cols));
    });
  const unitsOf = ({ first, size }: Expression): Float64Array => units.subarray(first, first + size);

  const constant = new ExactSums(1);
  if (isCentred) objective.linear.forEach((cost, j) => constant.addProduct(0, cost, centre[j]));
  const terms = objective.terms.map((term, k): Term => {
    const expression = expressions[constraints.length + k];
    const { shape } = term.argument;
    const own = isLogDet(term) ? unitsOf(expression) : undefined;
    for (let at = 0; own && at < own.length; at += (shape[0] ?? 1) + 1)
      constant.addProduct(0, -term.weight, Math.log(own[at]));
    const sums = atCentre(expression);
    const shifted = term.argument.constant.map((entry, i) => sums.plus(i, entry) / (own ? own[i] : 1));
    const argument = { shape, parts: scaled(expression, own), constant: shifted };
    return { ...term, weight: term.weight / objectiveUnit, argument };
  });
  return {
    ...{ file, parameters, options, optionRanges },
    variables: variables.map((variable) => {
      const { offset, lower, upper, start } = variable;
      const moved = (values: Float64Array): Float64Array => {
        const [out, end] = [new Float64Array(values.length), offset + values.length];
        pointInFrame(values, centre.subarray(offset, end), units.subarray(offset, end), out);
        return out;
      };
      return { ...variable, lower: moved(lower), upper: moved(upper), start: start && moved(start) };
    }),
    constraints: constraints.map((constraint, k) => {
      const [sums, own] = [atCentre(expressions[k]), unitsOf(expressions[k])];
      const give = constraint.cone ? 0 : (frame.give ?? 0);
      const moved = (ends: Float64Array, side: number): Float64Array =>
        ends.map((end, i) => {
          const given = give && Math.min(MOST_GIVE, (give * Math.abs(end)) / own[i]);
          return withoutDust(side * given - sums.plus(i, -end) / own[i]);
        });
      const [lower, upper] = [moved(constraint.lower, -1), moved(constraint.upper, 1)];
      return { ...constraint, parts: scaled(expressions[k], own), lower, upper, right: undefined };
    }),
    objective: {
      ...objective,
      linear: objective.linear.map((cost, j) => (cost * units[j]) / objectiveUnit),
      constant: constant.plus(0, objective.constant) / objectiveUnit,
      terms,
    },
  };
}

/** The frame of the user's own zero and units. */
export function plainFrame(problem: Problem): Frame {
  const { variables, constraints, objective } = problem;
  const count = objective.terms.reduce((total, { argument }) => total + sizeOf(argument.shape), flatSize(constraints));
  const size = flatSize(variables);
  return { centre: new Float64Array(size), units: new Float64Array(size + count).fill(1), objectiveUnit: 1 };
}

function withoutDust(bound: number): number {
  return Math.abs(bound) < DUST ? 0 : bound;
}

/** A map keeps its kind where it can, since that decides which terms share a prox. */
function scaledPart(part: AffinePart, rowUnits: Float64Array | undefined, columnUnits: Float64Array): AffinePart {
  const { map, scale } = part;
  const factor = (i: number, j: number): number => columnUnits[j] / (rowUnits ? rowUnits[i] : 1);
  const isUniform =
    map.kind === "identity"
      ? columnUnits.every((_, j) => factor(j, j) === factor(0, 0))
      : isAll(columnUnits, columnUnits[0]) && (!rowUnits || isAll(rowUnits, rowUnits[0]));
  if (isUniform) return { ...part, scale: scale * factor(0, 0) };
  if (map.kind === "dense") {
    const result = dense(map.rows, map.cols);
    forEachEntry(map, (i, j, value) => (result.values[i + j * map.rows] = value * factor(i, j)));
    return { ...part, map: result };
  }
  if (map.kind === "sparse") {
    const values = new Float64Array(entryCount(map));
    sparseInUnits(...storageOf(map), rowUnits ?? new Float64Array(0), columnUnits, values);
    return { ...part, map: { ...map, values } };
  }
  const builder = new SparseBuilder(entryCount(map));
  forEachEntry(map, (i, j, value) => builder.add(i, j, value * factor(i, j)));
  return { ...part, map: builder.build(map.rows, map.cols) };
}
