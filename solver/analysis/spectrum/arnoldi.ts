import { scatter } from "../../methods/paper/scatter";
import { axpy, combine, dot, norm2, scaleInto } from "../../linalg/vector";
import type { Linearisation } from "../linearisation";
import type { Subject } from "../subject";
import { distanceFromOne, radius, type RateModel, spectrumByDistanceFromOne } from "./rate-model";

const BASIS_SIZE = 30;
const LARGEST_POWER = 21;
/** About how many rates an analysis asks for. */
const EXPECTED_RATES = 30;
/** The finite differences' error, beside a unit vector. */
const NOISE = 1e-5;
/** Those errors have a part along the solution set. The search ends before it has magnified that by more than this. */
const MOST_MAGNIFICATION = 5e4;
/** A power is taken again, lower, if it moved the outer eigenvalue further from 1 than this factor. */
const READABLE = 4;

/**
 * The rate without a matrix, by Arnoldi's method on a power T^p of the iteration. The power pulls apart the moduli,
 * which crowd near 1; it is odd, so that −1 stays apart from the solution set's 1.
 */
export class ArnoldiRate implements RateModel {
  readonly noise = NOISE;
  readonly isWhole = false;
  readonly isCheap = false;
  private readonly basis: Float64Array[];
  private readonly input: Float64Array;
  private readonly power: number;

  constructor(
    private readonly subject: Subject,
    private readonly linear: Linearisation,
  ) {
    const { arena } = subject.run;
    this.basis = Array.from({ length: BASIS_SIZE + 1 }, () => arena.vector(linear.size));
    this.input = arena.vector(linear.size);
    const seconds = Math.min(...[0, 1, 2].map((seed) => this.timeOfStep(seed)));
    const affordable = subject.budget.secondsLeft() / (3 * seconds * BASIS_SIZE * EXPECTED_RATES);
    this.power = oddBelow(Math.min(LARGEST_POWER, affordable));
  }

  rate(alpha: number): number {
    const rate = this.rateByPower(alpha, this.power);
    const distance = Math.abs(Math.log(rate));
    if (this.power === 1 || !(this.power * distance > Math.log(READABLE))) return rate;
    return this.rateByPower(alpha, oddBelow(Math.log(READABLE) / (2 * distance)));
  }

  private rateByPower(alpha: number, power: number): number {
    const { basis } = this;
    // T^p − I removes the directions along the solution set.
    this.advanceBy(power, alpha, scatter(basis[1], 2), basis[0]);
    axpy(-1, basis[1], basis[0]);
    scaleInto(1 / (norm2(basis[0]) || 1), basis[0], basis[0]);
    const columns: number[][] = [];
    // Basis vector k is a polynomial in T^p times the first. These are the polynomials' values at 1.
    const atOne = [1];
    for (let k = 0; k < BASIS_SIZE; k++) {
      const next = basis[k + 1];
      this.advanceBy(power, alpha, basis[k], next);
      const length = norm2(next);
      const column = this.orthogonalise(k + 1);
      columns.push(column);
      atOne.push(atOne.reduce((rest, value, j) => rest - column[j] * value, atOne[k]) / column[k + 1]);
      const isExhausted = !(column[k + 1] > NOISE * length) || Math.abs(atOne[k + 1]) > MOST_MAGNIFICATION;
      if (isExhausted) break;
    }
    return outerModulus(columns, power);
  }

  /** Gram and Schmidt's process, twice. Returns the new column of the Hessenberg matrix. */
  private orthogonalise(count: number): number[] {
    const vector = this.basis[count];
    const column = new Array<number>(count).fill(0);
    for (let step = 0; step < 2 * count; step++) {
      const along = dot(this.basis[step % count], vector);
      axpy(-along, this.basis[step % count], vector);
      column[step % count] += along;
    }
    const length = norm2(vector);
    scaleInto(1 / (length || 1), vector, vector);
    return [...column, length];
  }

  private advanceBy(power: number, alpha: number, state: Float64Array, out: Float64Array): void {
    for (let step = 0; step < power; step++) this.advance(alpha, step === 0 ? state : out, out);
  }

  /** out = T · state, with y measured in units of √α. `out` may be `state`. */
  private advance(alpha: number, state: Float64Array, out: Float64Array): void {
    const { linear, input } = this;
    const weight = Math.sqrt(alpha / this.subject.rho);
    const [inputDual, outDual] = [input, out].map((vector) => vector.subarray(linear.scales.length));
    scaleInto(1, state, input);
    scaleInto(weight, inputDual, inputDual);
    linear.sweep(input, out);
    combine(1 / weight, inputDual, weight, outDual, outDual);
  }

  private timeOfStep(seed: number): number {
    const before = performance.now();
    this.advance(this.subject.rho, scatter(this.basis[0], seed), this.basis[0]);
    return (performance.now() - before) / 1000;
  }
}

function oddBelow(value: number): number {
  return value >= 3 ? 2 * Math.floor((value - 1) / 2) + 1 : 1;
}

function outerModulus(columns: number[][], power: number): number {
  const order = columns.length;
  const hessenberg = new Float64Array(order * order);
  columns.forEach((column, j) => hessenberg.set(column.slice(0, order), j * order));
  const ritzValues = spectrumByDistanceFromOne(hessenberg, order);
  return radius(ritzValues?.filter((value) => distanceFromOne(value) > NOISE * power)) ** (1 / power);
}
