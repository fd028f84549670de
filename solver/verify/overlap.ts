import { pick, scatter } from "../linalg/subsets";
import type { Arena } from "../linalg/heap";
import type { Bounds } from "../model/cone";
import { type Constraint, type Problem, sizeOf } from "../model/problem";
import { maxOver, type Ranks, sumOver } from "../model/ranks";
import type { Rows } from "./rows";
import type { Gradient } from "./stationarity";

/**
 * Where one rank's part of a model meets the others'. The objective is the sum of the parts'.
 *
 * A shared variable is in every part, and only rank 0 has its bounds and its own function. A tie is a constraint of every
 * part whose left side is the mean of theirs. Each part holds an equal share of its multiplier.
 */
export class Overlap {
  /** The places of the shared variables' entries in this rank's flat vector. */
  readonly sharedEntries: Int32Array;
  readonly ties: Constraint[];
  private readonly tieRows: Int32Array;
  private readonly onShared: Float64Array;
  private readonly onTies: Float64Array;

  constructor(
    readonly ranks: Ranks,
    { variables, constraints }: Problem,
    readonly isShared: (variable: number) => boolean,
    readonly isTieAt: (constraint: number) => boolean,
    private readonly arena: Arena,
  ) {
    this.ties = constraints.filter((_, k) => isTieAt(k));
    this.sharedEntries = placesOf(
      variables.filter((_, k) => isShared(k)),
      arena,
    );
    this.tieRows = placesOf(this.ties, arena);
    [this.onShared, this.onTies] = [arena.vector(this.sharedEntries.length), arena.vector(this.tieRows.length)];
  }

  /** For the same part in other coordinates. */
  in(problem: Problem): Overlap {
    return new Overlap(this.ranks, problem, this.isShared, this.isTieAt, this.arena);
  }

  isTie(constraint: Bounds): boolean {
    return (this.ties as Bounds[]).includes(constraint);
  }

  total(value: number): number {
    return sumOver(this.ranks, value);
  }

  worst(value: number): number {
    return maxOver(this.ranks, value);
  }

  least(value: number): number {
    return -maxOver(this.ranks, -value);
  }

  average(values: Float64Array): void {
    this.ranks.sum(values);
    for (let i = 0; i < values.length; i++) values[i] /= this.ranks.count;
  }

  sumOnShared(flat: Float64Array): void {
    if (this.onShared.length === 0) return;
    this.ranks.sum(pick(flat, this.sharedEntries, this.onShared));
    scatter(this.onShared, this.sharedEntries, flat);
  }

  /** Leaves the shared entries to rank 0. */
  disown(flat: Float64Array): void {
    if (this.ranks.rank > 0) for (const j of this.sharedEntries) flat[j] = 0;
  }

  /** `rows` has one entry for each of this rank's rows. */
  averageOnTies(rows: Float64Array): void {
    if (this.onTies.length === 0) return;
    this.average(pick(rows, this.tieRows, this.onTies));
    scatter(this.onTies, this.tieRows, rows);
  }

  /** Gives rank 0 the whole gradient in the shared variables, and the others none to judge. */
  joinGradient(gradient: Gradient, scratch: Arena): void {
    const { values, sizes } = gradient;
    gradient.noise ??= scratch.vector(values.length);
    gradient.stray ??= scratch.vector(values.length);
    for (const flat of [values, sizes, gradient.noise, gradient.stray]) this.sumOnShared(flat);
    this.disown(values);
    this.disown(gradient.stray);
  }

  /** Call it after `rows.evaluate`. */
  joinRows({ activity, size }: Rows): void {
    this.averageOnTies(activity);
    this.averageOnTies(size);
  }
}

/** The places of these variables' entries, or of these constraints' rows, in their flat vector. */
export function placesOf(items: Pick<Constraint, "offset" | "shape">[], arena: Arena): Int32Array {
  const places = arena.indices(items.reduce((total, { shape }) => total + sizeOf(shape), 0));
  let end = 0;
  for (const { offset, shape } of items) for (let i = 0; i < sizeOf(shape); i++) places[end++] = offset + i;
  return places;
}
