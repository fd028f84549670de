import { scatter } from "../../methods/paper/scatter";
import { axpy, combine, dot, norm2, scaleInto } from "../../linalg/vector";
import type { Linearisation } from "../linearisation";
import type { Subject } from "../subject";
import { clamp } from "../work";
import type { Complex } from "./eigenvalues";
import { distanceFromOne, radius, type RateModel, spectrumByDistanceFromOne } from "./rate-model";

const BASIS_SIZE = 30;
const POWER = { least: 5, largest: 21 };
/** The power is chosen so that this many rates are cheap. */
const CHEAP_RATES = 10;
const CONVERGED_SHARE = 0.97;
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
  private readonly image: Float64Array;
  private readonly power: number;
  /** How many vectors of the basis the last rate used. */
  private order = 0;

  constructor(
    private readonly subject: Subject,
    private readonly linear: Linearisation,
  ) {
    const { arena } = subject.run;
    this.basis = Array.from({ length: BASIS_SIZE + 1 }, () => arena.vector(linear.size));
    this.input = arena.vector(linear.size);
    this.image = arena.vector(linear.size);
    this.power = oddBelow(clamp(subject.cheapIterations / (BASIS_SIZE * CHEAP_RATES), POWER.least, POWER.largest));
  }

  /** The power hides the eigenvalues' angles, so they are taken from T itself, projected on the same basis. */
  spectrum(alpha: number): { rate: number; eigenvalues: Complex[] } {
    const rate = this.rate(alpha);
    const { basis, image, order } = this;
    const projected = new Float64Array(order * order);
    for (let j = 0; j < order; j++) {
      this.advance(alpha, basis[j], image);
      for (let i = 0; i < order; i++) projected[i + j * order] = dot(basis[i], image);
    }
    // A value well outside the spectral radius has not converged to any eigenvalue.
    const eigenvalues = (spectrumByDistanceFromOne(projected, order) ?? []).flatMap(({ re, im }) => {
      const share = Math.min(1, rate / Math.hypot(re, im));
      return share > CONVERGED_SHARE ? { re: share * re, im: share * im } : [];
    });
    return { rate, eigenvalues };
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
    this.order = columns.length;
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
