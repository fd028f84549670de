import { factorPicked, listDifferences, solveFactored } from "../../linalg/generated/passes";
import type { Arena } from "../../linalg/heap";
import { axpy, dot, fill, scaleInto } from "../../linalg/vector";
import { NO_PENALTY, type ProgramSystem } from "./program-system";
import type { PenalisedSystem } from "./refined-system";

/** The kept columns may take as much memory as the factor, or this many numbers. */
const ROOM = { numbers: 2 ** 20, columns: 400 };
/** New columns may cost as much as this many factorisations, since later guesses use them too. */
const MOST_FACTORS_WORTH = 6;
/** If the guesses have drifted from K's for good, a new factor is cheaper. This many factorisations' work on borders says so. */
const PATIENCE = 100;

interface Workspace {
  /** V'W − D, for all kept columns. */
  products: Float64Array;
  lu: Float64Array;
  pivots: Int32Array;
  picks: Int32Array;
  weights: Float64Array;
  unit: Float64Array;
  border: Float64Array;
}

/**
 * Solves for one guess at the active bounds after another, with the factor K of an earlier guess. In a guess each unknown
 * is on (a free variable or a held row) or off. One that has come on borders K with its column of the matrix, and one that
 * has gone off with a unit vector that holds it at zero:
 *
 *     [ K   V ] [ u ]   [ r ]
 *     [ V'  D ] [ z ] = [ s ],     (V'W − D) z = W'r − s,     u = K⁻¹r − Wz,     W = K⁻¹V
 *
 * The columns of W depend on no bound or cost, so they serve every later solve of the model.
 */
export class BorderedSystem implements PenalisedSystem {
  readonly size: number;
  /** The penalties of K, and which of the system's factorisations it was. */
  private readonly base: Float64Array;
  private factorisation = -1;
  private readonly capacity: number;
  /** The first `changeCount` are the entries in which the guess differs from K's. */
  private readonly changed: Int32Array;
  private changeCount = 0;
  private readonly columns: { entry: number; values: Float64Array }[] = [];
  private readonly columnOf = new Map<number, number>();
  /** On borders, since K was made. */
  private spent = 0;
  private workspace: Workspace | undefined;

  constructor(
    private readonly system: ProgramSystem,
    private readonly variableCount: number,
    private readonly arena: Arena,
  ) {
    const { cost } = system.plan;
    this.size = system.size;
    this.base = arena.vector(this.size);
    this.capacity = Math.min(ROOM.columns, this.size, Math.floor(Math.max(ROOM.numbers, cost.solve / 4) / this.size));
    this.changed = arena.indices(Math.min(this.capacity, Math.ceil(Math.cbrt(cost.factor))));
  }

  /** Each penalty must be one of the two that turn its unknown on and off. */
  setPenalties(penalties: Float64Array): void {
    const { system } = this;
    if (this.factorisation === system.factorisations && this.border(penalties)) return;
    this.changeCount = this.spent = 0;
    this.columnOf.clear();
    scaleInto(1, penalties, this.base);
    system.setPenalties(penalties);
    this.factorisation = system.factorisations;
  }

  multiply(vector: Float64Array, out: Float64Array): void {
    this.system.multiply(vector, out);
  }

  solve(rhs: Float64Array): void {
    const { system, changed, changeCount, columns, workspace } = this;
    if (changeCount === 0 || !workspace) return system.solve(rhs);
    const { lu, pivots, picks, weights } = workspace;
    for (let k = 0; k < changeCount; k++)
      weights[k] = dot(columns[picks[k]].values, rhs) - (this.wasOff(changed[k]) ? rhs[changed[k]] : 0);
    solveFactored(changeCount, lu, pivots, weights);
    system.solve(rhs);
    for (let k = 0; k < changeCount; k++) axpy(-weights[k], columns[picks[k]].values, rhs);
    for (let k = 0; k < changeCount; k++) {
      const entry = changed[k];
      // The force that holds an unknown at zero is what its huge diagonal entry would exert.
      rhs[entry] = weights[k] * (this.wasOff(entry) ? 1 : entry < this.variableCount ? NO_PENALTY : -NO_PENALTY);
    }
  }

  private wasOff(entry: number): boolean {
    return entry < this.variableCount ? this.base[entry] > 1 : this.base[entry] < 1;
  }

  /** False if a new factor is the better way. */
  private border(penalties: Float64Array): boolean {
    const { system, changed, columnOf } = this;
    const count = (this.changeCount = listDifferences(penalties, this.base, changed));
    if (count > changed.length) return false;
    let missing = 0;
    for (let k = 0; k < count; k++) if (!columnOf.has(changed[k])) missing++;
    const { factor, solve } = system.plan.cost;
    this.spent += count * (4 * this.size + count * count);
    if (this.spent > PATIENCE * factor) return false;
    if (columnOf.size + missing > this.capacity || 2 * missing * solve > MOST_FACTORS_WORTH * factor) return false;
    system.writePenalties(penalties);
    if (count === 0) return true;
    const workspace = (this.workspace ??= this.createWorkspace());
    const { products, picks, lu, pivots } = workspace;
    for (let k = 0; k < count; k++) picks[k] = columnOf.get(changed[k]) ?? this.addColumn(changed[k], workspace);
    return factorPicked(products, picks, count, lu, pivots);
  }

  private addColumn(entry: number, { products, unit, border }: Workspace): number {
    const { system, columns, columnOf } = this;
    const index = columnOf.size;
    const column = (columns[index] ??= { entry, values: this.arena.vector(this.size) });
    const comesOn = this.wasOff(entry);
    column.entry = entry;
    fill(0, unit);
    unit[entry] = 1;
    if (comesOn) system.multiply(unit, border);
    else scaleInto(1, unit, border);
    scaleInto(1, border, column.values);
    system.solve(column.values);
    for (let k = 0, first = (index * (index + 1)) / 2; k <= index; k++) {
      const other = columns[k];
      products[first + k] = dot(other.values, border) - (comesOn && this.wasOff(other.entry) ? border[other.entry] : 0);
    }
    columnOf.set(entry, index);
    return index;
  }

  private createWorkspace(): Workspace {
    const { arena, capacity, size } = this;
    const most = this.changed.length;
    return {
      products: arena.vector((capacity * (capacity + 1)) / 2),
      lu: arena.vector(most * most),
      pivots: arena.indices(most),
      picks: arena.indices(most),
      weights: arena.vector(most),
      unit: arena.vector(size),
      border: arena.vector(size),
    };
  }
}
