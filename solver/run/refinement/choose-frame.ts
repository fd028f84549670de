import { traitsOf } from "../../atoms/terms";
import { createPartsOperator } from "../../linalg/affine-operator";
import { withArena } from "../../linalg/heap";
import { isAll } from "../../linalg/subsets";
import { norm1 } from "../../linalg/vector";
import type { Region } from "../../model/cone";
import { flatSize, type Problem, type Term } from "../../model/problem";
import type { RewrittenProblem } from "../../reduce/epigraphs/epigraphs";
import { EXCUSE_MARGIN } from "../../verify/excuses";
import { ROUNDING } from "../../verify/rounding";
import type { NaturalUnits } from "../../reduce/recentring/natural-units";
import { expressionsOf, isLogDet } from "../../reduce/recentring/quantities";
import type { Frame } from "../../reduce/recentring/recentre";

/** A point this many units from zero has an offset. Nearer than that, the tolerance still resolves the unit. */
const FAR = 128;
/** However large x is, an error of this many tolerances in the user's own units is looked at closely. */
const PLAIN_ERROR = 1000;
/** The share of its new unit that an error has when it is looked at closely. */
const MAGNIFIED_ERROR = 2e-3;
const DUST = 1000;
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
  const { reach, error, glaring, surplus, magnitude, unit } = survey(problem, natural, sighting);
  const zooms = reach.map((distance, part) => {
    if (magnitude[part] === 0) return 0;
    const isTelling = surplus[part] > 0 && (isStalled || error[part] > 0);
    const seen = Math.max(distance, isTelling ? LEAST_ZOOM * magnitude[part] : 1 / unit[part]);
    return Math.log2(Math.min(seen < 1 / FAR ? seen : 1, glaring[part] / MAGNIFIED_ERROR));
  });
  const logarithms = natural.logarithms.subarray(0, measures).map((logarithm, m) => logarithm + zooms[partOf[m]]);
  const units = quantities.unitsOf(logarithms);
  const centre = x.map((value, j) => (Math.abs(value) > FAR * units[j] && zooms[partOf[left[j]]] < 0 ? value : 0));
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

function survey(problem: RewrittenProblem, natural: NaturalUnits, sighting: Sighting): Surroundings {
  const { variables, constraints, objective } = problem;
  const { quantities, partOf } = natural;
  const { x, tolerance, excusedGap, closeLook = Infinity } = sighting;
  const units = quantities.unitsOf(natural.logarithms);
  const [reach, error, glaring, surplus, magnitude, unit] = [0, 0, Infinity, 0, 0, 0].map((start) =>
    new Float64Array(quantities.measures).fill(start),
  );
  const hasTerm = new Uint8Array(quantities.measures);
  const partAt = (k: number): number => partOf[quantities.left[k]];
  const noteDistance = (k: number, value: number, end: number): void => {
    reach[partAt(k)] = Math.max(reach[partAt(k)], Math.abs(value - end) / units[k]);
    magnitude[partAt(k)] = Math.max(magnitude[partAt(k)], Math.abs(end) / units[k]);
    surplus[partAt(k)]++;
  };
  const noteError = (k: number, amount: number, isGlaring: boolean): void => {
    error[partAt(k)] = Math.max(error[partAt(k)], amount / units[k]);
    if (isGlaring) glaring[partAt(k)] = Math.min(glaring[partAt(k)], amount / units[k]);
  };
  /** `width` turns a length of x into one of the quantity. */
  const noteRegion = (
    k: number,
    { lower, upper, cone }: Region,
    i: number,
    ...[value, size, width]: number[]
  ): void => {
    if (Number.isFinite(lower[i])) noteDistance(k, value, lower[i]);
    if (Number.isFinite(upper[i]) && upper[i] !== lower[i]) noteDistance(k, value, upper[i]);
    const excess = Math.max(lower[i] - value, value - upper[i]);
    if (cone || !(excess > 0 && excess < Infinity)) return;
    const end = Math.abs(value < lower[i] ? lower[i] : upper[i]);
    // An end that is far smaller than the error is taken for a zero with some rounding in it.
    const missesEnd = excess > EXCUSE_MARGIN * tolerance * end && excess < DUST * end;
    if (!missesEnd && excess <= ROUNDING * (end + size)) return;
    const isPlain = excess > PLAIN_ERROR * tolerance * width || (excess > closeLook * (end + size) && end > 0);
    noteError(k, excess, isPlain || (missesEnd && excess > EXCUSE_MARGIN * tolerance * size));
  };
  /** A cone's error is not one of any row, so what is looked at closely is a cone that is small beside its terms. */
  const noteCone = (first: number, { lower }: Region, ...[values, sizes, widths]: Float64Array[]): void => {
    let [extent, size] = [0, 0];
    for (let i = 0; i < lower.length; i++) {
      extent = Math.max(extent, Math.abs(values[i] - lower[i]) / units[first + i], widths[i] / units[first + i]);
      size = Math.max(size, sizes[i] / units[first + i]);
    }
    if (size > FAR * extent) glaring[partAt(first)] = Math.min(glaring[partAt(first)], MAGNIFIED_ERROR * extent);
  };

  const isGapGlaring = excusedGap > plainGap(problem, tolerance);
  for (const { offset, lower, upper, cone } of variables) {
    for (let i = 0, j = offset; i < lower.length; i++, j++) {
      surplus[partAt(j)]--;
      unit[partAt(j)] = Math.max(unit[partAt(j)], units[j]);
      if (cone) noteDistance(j, x[j], 0);
      noteRegion(j, { lower, upper }, i, x[j], Math.abs(x[j]), 1);
      if (excusedGap > 0 && objective.linear[j] !== 0)
        noteError(j, excusedGap / Math.abs(objective.linear[j]), isGapGlaring);
    }
  }
  withArena((arena) => {
    const [point, ones] = [arena.copy(x), arena.vector(x.length).fill(1)];
    quantities.expressions.forEach(({ first, size, parts }, k) => {
      const [values, sizes, widths] = [0, 1, 2].map(() => arena.vector(size));
      const term = k < constraints.length ? undefined : objective.terms[k - constraints.length];
      // The zero of an inner function, as in `sum_squares(pos(e))`, is no place in the user's variables.
      if (term && problem.origin && isAll(term.argument.constant, 0)) return;
      const operator = createPartsOperator(parts, size, variables, arena);
      operator.addWithAbsTo(1, point, values, sizes);
      const constraint = constraints.at(k);
      for (let i = 0; i < size && !constraint; i++) {
        const part = partAt(first + i);
        if (!hasTerm[part]) [hasTerm[part], reach[part]] = [1, error[part]];
      }
      if (constraint) operator.addAbsTo(1, ones, widths);
      if (constraint?.cone) noteCone(first, constraint, values, sizes, widths);
      for (let i = 0; i < size; i++) {
        if (constraint) noteRegion(first + i, constraint, i, values[i], sizes[i], widths[i]);
        else noteDistance(first + i, values[i], -objective.terms[k - constraints.length].argument.constant[i]);
      }
    });
  });
  return { reach, error, glaring, surplus, magnitude, unit };
}
