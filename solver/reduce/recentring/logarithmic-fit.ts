import {
  countFrom,
  findJoinedParts,
  gatherFit,
  huberWeights,
  keepTellingEquations,
  listEntries,
  preconditionFit,
  spreadFit,
} from "../../linalg/generated/passes";
import type { Arena } from "../../linalg/heap";
import { axpy, combine, fill, normInf, scaleInto } from "../../linalg/vector";
import { entryCount, type Matrix } from "../../model/matrix";
import { storageOf } from "../../model/sparse-matrix";

/** Each is a least-squares fit, with less weight on the equations that the one before missed by most. */
const FITS = 4;
/** A miss beyond this many binary digits counts by its size, not by its square, so that outliers decide nothing. */
const ORDINARY_MISS = 2;
/** A fit ends when no unknown would move by this many binary digits. */
const LEAST_MOVE = 0.01;

/** For a side that an equation does not have. */
export const NONE = -1;

/** The quantities from this one on, one for each equation. */
interface Run {
  from: number;
}

type Equations = [
  plus: Int32Array,
  minus: Int32Array,
  factors: Float64Array,
  sizes: Float64Array,
  weights: Float64Array,
];

/**
 * Equations v[plus] − factor · v[minus] ≈ target, where v[k] is the mean of the unknowns `left[k]` and `right[k]`,
 * fitted under Huber's loss by conjugate gradients.
 */
export class LogarithmicFit {
  private readonly all: Equations;
  private count = 0;

  constructor(
    private readonly left: Int32Array,
    private readonly right: Int32Array,
    private readonly unknowns: number,
    mostEquations: number,
    private readonly arena: Arena,
  ) {
    const [indices, values] = [() => arena.indices(mostEquations), () => arena.vector(mostEquations)];
    this.all = [indices(), indices(), values(), values(), values()];
  }

  /** Asks for unit[plus] ≈ size · unit[minus]^factor. A size that is zero or infinite says nothing. */
  add(plus: number, minus: number, size: number, weight: number, factor = 1): void {
    const { all } = this;
    const at = this.count++;
    all[0][at] = plus;
    all[1][at] = minus;
    all[2][at] = factor;
    all[3][at] = size;
    all[4][at] = weight;
  }

  /** `add` for each of the sizes. */
  addEach(plus: number | Run, minus: number | Run, sizes: Float64Array, weight: number, factor = 1): void {
    const added = this.append(sizes.length, weight, factor);
    added[3].set(sizes);
    for (const [quantity, out] of [
      [plus, added[0]],
      [minus, added[1]],
    ] as const) {
      if (typeof quantity === "number") out.fill(quantity);
      else countFrom(quantity.from, out);
    }
  }

  /** `add` for each nonzero entry of scale · matrix, whose rows and columns are the quantities from `top` and `left` on. */
  addEntries(top: number, left: number, scale: number, matrix: Matrix, weight: number): void {
    const [plus, minus, , sizes] = this.append(entryCount(matrix), weight, 1);
    const zeros =
      sizes.length - listEntries(matrix.rows, matrix.cols, ...storageOf(matrix), top, left, scale, plus, minus, sizes);
    this.count -= zeros;
  }

  /** For each unknown, the first of those that the equations so far join it to. They must all have two sides. */
  joinedParts(): Int32Array {
    const partOf = new Int32Array(this.unknowns);
    const [plus, minus] = this.between(0, this.count);
    findJoinedParts(this.left, this.right, plus, minus, partOf);
    return partOf;
  }

  /** `work` bounds how many equations are visited in all, but for a few passes that any fit needs. */
  solve(work: number): Float64Array {
    const { arena } = this;
    const count = keepTellingEquations(...this.between(0, this.count));
    const [plus, minus, factors, misses, firstWeights] = this.between(0, count);
    const steps = Math.max(3, Math.min(100, work / FITS / count));
    const [solution, diagonal, slope, direction] = [0, 1, 2, 3].map(() => arena.vector(this.unknowns));
    const [weights, image, means] = [count, count, this.left.length].map((length) => arena.vector(length));
    const equations = [this.left, this.right, plus, minus, factors, weights] as const;

    /** Keeps the misses up to date, and says whether anything moved. */
    const improve = (): boolean => {
      fill(1, image);
      spreadFit(...equations, image, 1, means, diagonal);
      for (let step = 0, last = Infinity; step < steps; step++) {
        spreadFit(...equations, misses, -1, means, slope);
        const descent = preconditionFit(diagonal, slope);
        if (normInf(slope) < LEAST_MOVE) return step > 0;
        combine(1, slope, descent / last, direction, direction);
        const length = descent / gatherFit(...equations, direction, means, image);
        axpy(length, direction, solution);
        axpy(-length, image, misses);
        last = descent;
      }
      return true;
    };
    scaleInto(1, firstWeights, weights);
    for (let fit = 0; fit < FITS && improve(); fit++) huberWeights(firstWeights, misses, ORDINARY_MISS, weights);
    return new Float64Array(solution);
  }

  private append(count: number, weight: number, factor: number): Equations {
    const added = this.between(this.count, (this.count += count));
    fill(factor, added[2]);
    fill(weight, added[4]);
    return added;
  }

  private between(first: number, end: number): Equations {
    return this.all.map((values) => values.subarray(first, end)) as Equations;
  }
}
