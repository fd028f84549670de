import { traitsOf } from "../../atoms/terms";
import { createPartsOperator } from "../../linalg/affine-operator";
import {
  noteDistances,
  noteTerm,
  noteVariables,
  noteViolations,
  partsOfQuantities,
  PLAIN_ERROR,
} from "../../linalg/generated/passes";
import { type Arena, withArena } from "../../linalg/heap";
import { ABSENT, isAll } from "../../linalg/subsets";
import { fill, norm1 } from "../../linalg/vector";
import type { Region } from "../../model/cone";
import { flatSize, type Problem, type Term } from "../../model/problem";
import type { RewrittenProblem } from "../../reduce/epigraphs/epigraphs";
import type { NaturalUnits } from "../../reduce/recentring/natural-units";
import { expressionsOf, isLogDet } from "../../reduce/recentring/quantities";
import type { Frame } from "../../reduce/recentring/recentre";

/** A point this many units from zero has an offset. Nearer than that, the tolerance still resolves the unit. */
const FAR = 128;
/** The share of its new unit that an error has when it is looked at closely. */
const MAGNIFIED_ERROR = 2e-3;
/** Rounding leaves nothing to see at a higher magnification. */
const LEAST_ZOOM = 2 ** -52;

/** What is known of the point that a frame is chosen for. */
export interface Sighting {
  x: Float64Array;
  /** How much of the objective may be error that only the size of the linear part excused. */
  excusedGap: number;
  tolerance: number;
  isStalled: boolean;
  /** If given, any violation of this share of its row is looked at closely. */
  closeLook?: number;
}

/** What surrounds the point in each part of the model that coefficients join, in natural units. */
interface Surroundings {
  /**
   * The distance to the farthest zero of a term's argument, or without terms to the farthest bound, which may be of no
   * account. It does not depend on where zero is.
   */
  reach: Float64Array;
  /** The greatest error beyond rounding, and the least of those that must be looked at closely. */
  error: Float64Array;
  glaring: Float64Array;
  /** Bounds, rows and arguments, less variables. Without a surplus they can all be met at once, and reach is noise. */
  surplus: Float64Array;
  /** The greatest bound or constant. Without any, the part has no offset. */
  magnitude: Float64Array;
  /** The largest unit of a variable. */
  unit: Float64Array;
}

/** Natural units, magnified about the point in each part of the model that is small beside its distance from zero. */
export function chooseFrame(problem: Problem, natural: NaturalUnits, sighting: Sighting): Frame {
  const { quantities, partOf } = natural;
  const { left, measures } = quantities;
  const { x, isStalled } = sighting;
  const zooms = new Float64Array(measures);
  // A glaring error may be hidden by the size of the point alone, and then needs a new centre but no magnifying.
  const isCentred = new Uint8Array(measures);
  withArena((arena) => {
    const { reach, error, glaring, surplus, magnitude, unit } = survey(problem, natural, sighting, arena);
    for (let part = 0; part < measures; part++) {
      if (magnitude[part] === 0) continue;
      const isTelling = surplus[part] > 0 && (isStalled || error[part] > 0);
      const seen = Math.max(reach[part], isTelling ? LEAST_ZOOM * magnitude[part] : 1 / unit[part]);
      zooms[part] = Math.log2(Math.min(seen < 1 / FAR ? seen : 1, glaring[part] / MAGNIFIED_ERROR));
      isCentred[part] = Number(zooms[part] < 0 || glaring[part] < Infinity);
    }
  });
  if (!isCentred.includes(1)) {
    const objectiveUnit = 2 ** Math.round(natural.logarithms[measures]);
    return { centre: new Float64Array(x.length), units: quantities.unitsOf(natural.logarithms), objectiveUnit };
  }
  const logarithms = natural.logarithms.subarray(0, measures).map((logarithm, m) => logarithm + zooms[partOf[m]]);
  const units = quantities.unitsOf(logarithms);
  const centre = x.map((value, j) => (Math.abs(value) > FAR * units[j] && isCentred[partOf[left[j]]] ? value : 0));
  for (const { offset, shape, cone, symmetric, lower } of problem.variables) {
    const [order = 1] = shape;
    if (cone) centre.fill(0, offset, offset + lower.length);
    for (let j = 0; symmetric && j < order; j++)
      for (let i = 0; i < j; i++) centre[offset + i + j * order] = centre[offset + j + i * order];
  }
  const meanZoom = x.reduce((total, _, j) => total + zooms[partOf[left[j]]], 0) / x.length;
  const hasSquares = problem.objective.terms.some(isSquare);
  return {
    centre,
    units,
    objectiveUnit: 2 ** Math.round(natural.logarithms[measures] + (hasSquares ? 2 : 1) * meanZoom),
  };
}

/** Whether the frames' units, and their centres as the second sees them, are within this factor of each other. */
export function areAlike(problem: Problem, first: Frame, second: Frame, factor: number): boolean {
  const count = flatSize(problem.variables) + flatSize(problem.constraints);
  const isNear = (a: number, b: number): boolean => a <= factor * b && b <= factor * a;
  const terms = expressionsOf(problem).slice(problem.constraints.length);
  const areNear = (from: number, size: number): boolean =>
    first.units.subarray(from, from + size).every((unit, k) => isNear(unit, second.units[from + k]));
  return (
    areNear(0, count) &&
    terms.every(({ first: from, size }, k) => !isLogDet(problem.objective.terms[k]) || areNear(from, size)) &&
    second.centre.every((shift, j) => shift === 0 || Math.abs(shift - first.centre[j]) <= factor * second.units[j])
  );
}

/** However large the objective is, a duality gap above this is looked at closely. */
export function plainGap({ objective }: Problem, tolerance: number): number {
  return PLAIN_ERROR * tolerance * withArena((arena) => norm1(arena.adopt(objective.linear)));
}

function isSquare(term: Term): boolean {
  return traitsOf(term).degree === 2;
}

function survey(problem: RewrittenProblem, natural: NaturalUnits, sighting: Sighting, arena: Arena): Surroundings {
  const { variables, constraints, objective } = problem;
  const { quantities, partOf } = natural;
  const { tolerance, excusedGap, closeLook = Infinity } = sighting;
  const [x, units] = [arena.copy(sighting.x), arena.copy(quantities.unitsOf(natural.logarithms))];
  const [reach, error, glaring, surplus, magnitude, unit] = [0, 1, 2, 3, 4, 5].map(() =>
    arena.vector(quantities.measures),
  );
  fill(Infinity, glaring);
  const [hasTerm, partAt] = [arena.flags(quantities.measures), arena.indices(quantities.count)];
  partsOfQuantities(quantities.left, partOf, partAt);
  const stretch = (first: number, { length }: Float64Array): [Int32Array, Float64Array] => [
    partAt.subarray(first, first + length),
    units.subarray(first, first + length),
  ];
  const noteEnds = (
    first: number,
    values: Float64Array,
    sign: number,
    ends: Float64Array,
    others: Float64Array = ABSENT,
  ): void => noteDistances(...stretch(first, values), values, sign, ends, others, reach, magnitude, surplus);
  const noteRegion = (
    first: number,
    { lower, upper, cone }: Region,
    ...[values, sizes, widths]: Float64Array[]
  ): void => {
    noteEnds(first, values, 1, lower);
    noteEnds(first, values, 1, upper, lower);
    if (!cone)
      noteViolations(
        ...stretch(first, values),
        values,
        sizes,
        widths,
        lower,
        upper,
        tolerance,
        closeLook,
        error,
        glaring,
      );
  };
  /** A cone's error is not one of any row, so what is looked at closely is a cone that is small beside its terms. */
  const noteCone = (first: number, { lower }: Region, ...[values, sizes, widths]: Float64Array[]): void => {
    let [extent, size] = [0, 0];
    for (let i = 0; i < lower.length; i++) {
      extent = Math.max(extent, Math.abs(values[i] - lower[i]) / units[first + i], widths[i] / units[first + i]);
      size = Math.max(size, sizes[i] / units[first + i]);
    }
    if (size > FAR * extent) glaring[partAt[first]] = Math.min(glaring[partAt[first]], MAGNIFIED_ERROR * extent);
  };

  const isGapGlaring = excusedGap > plainGap(problem, tolerance);
  noteVariables(partAt, units, objective.linear, excusedGap, isGapGlaring, surplus, unit, error, glaring);
  for (const { offset, lower, upper, cone } of variables) {
    const values = x.subarray(offset, offset + lower.length);
    if (cone) noteEnds(offset, values, 1, arena.vector(values.length));
    noteRegion(offset, { lower, upper }, values, values, ABSENT);
  }
  const ones = arena.vector(x.length);
  fill(1, ones);
  quantities.expressions.forEach(({ first, size, parts }, k) => {
    const [values, sizes, widths] = [0, 1, 2].map(() => arena.vector(size));
    const term = k < constraints.length ? undefined : objective.terms[k - constraints.length];
    // The zero of an inner function, as in `sum_squares(pos(e))`, is no place in the user's variables.
    if (term && problem.origin && isAll(term.argument.constant, 0)) return;
    const operator = createPartsOperator(parts, size, variables, arena);
    operator.addWithAbsTo(1, x, values, sizes);
    if (term) {
      noteTerm(partAt.subarray(first, first + size), error, hasTerm, reach);
      return noteEnds(first, values, -1, term.argument.constant);
    }
    operator.addAbsTo(1, ones, widths);
    if (constraints[k].cone) noteCone(first, constraints[k], values, sizes, widths);
    noteRegion(first, constraints[k], values, sizes, widths);
  });
  return { reach, error, glaring, surplus, magnitude, unit };
}
