import type { Metric } from "../../cones/barrier";
import { SparseAction } from "../../linalg/actions/sparse-action";
import {
  declareProgram,
  listDiagonalPlaces,
  markConeEntries,
  markUnknowns,
  numberUnknowns,
} from "../../linalg/generated/passes";
import { address, type Arena, freeBytes } from "../../linalg/heap";
import { gatherEntries, scatterEntries } from "../../linalg/indexed";
import { allowInterruption } from "../../linalg/interruption";
import { type Elimination, planElimination } from "../../linalg/sparse-ldl/elimination";
import { factorFits, SparseLdl } from "../../linalg/sparse-ldl/sparse-ldl";
import { addProducts, axpy, divideEntries, fill, multiplyEntries, scaleInto } from "../../linalg/vector";
import type { SparseMatrix } from "../../model/matrix";
import { storageOf } from "../../model/sparse-matrix";
import { eliminationCost } from "../sparse";
import type { Block, LiveBlock } from "./block";
import { factoredBlock } from "./factored-block";
import { type ConeLayout, type ConicMatrices, layOutCones, signOf } from "./layout";
import { lowRankBlock } from "./low-rank-block";
import { Pattern } from "./pattern";
import { schurBlock } from "./schur-block";

const BLOCKS = { factored: factoredBlock, "low-rank": lowRankBlock, product: schurBlock };
/** Of each entry of the matrix, from the pattern to the factor. */
const BYTES_PER_ENTRY = 80;

/** The shares by which the diagonal is raised in turn, until no pivot is lost. */
const LIFT = { first: 4e-15, rise: 5, largest: 2e-13 };

interface Assembly {
  upper: SparseMatrix;
  signs: Float64Array;
  /** For each block, those of its entries. */
  places: Int32Array[];
  elimination: Elimination;
}

/**
 * The quasi-definite matrix of Newton's equations for a program with cones: that of a program without them, on the
 * entries (x, Ax) that the cones leave in it, and a block for each group of cones.
 */
export class ConicPlan {
  readonly layout: ConeLayout;
  readonly blocks: Block[];
  /** The entries that stay, which are the first unknowns. */
  readonly kept: Int32Array;
  /** For each of those: 1 for a variable, −1 for a row, and 0 if it is in a cone. */
  readonly plainSigns: Float64Array;
  readonly unknownOf: Int32Array;
  readonly size: number;
  /** The most that the matrix has, without the blocks and with them. */
  private readonly plainEntries: number;
  private readonly entries: number;
  private assembled: Assembly | undefined;

  constructor(readonly program: ConicMatrices) {
    const { matrix, hessian, lower, upper } = program;
    const layout = (this.layout = layOutCones(program));
    this.blocks = layout.groups.map((group) => BLOCKS[group.kind](group, layout) as Block);
    const roles = new Uint8Array(lower.length);
    for (const { start, end, kind } of layout.groups)
      markConeEntries(
        layout.entry.subarray(start, end),
        layout.variable.subarray(start, end),
        kind !== "product",
        roles,
      );
    const [kept, signs] = [new Int32Array(lower.length), new Float64Array(lower.length)];
    this.unknownOf = new Int32Array(lower.length);
    const count = numberUnknowns(
      roles,
      matrix.columnStart,
      hessian.columnStart,
      lower,
      upper,
      this.unknownOf,
      kept,
      signs,
    );
    [this.kept, this.plainSigns] = [kept.subarray(0, count), signs.subarray(0, count)];
    this.size = this.blocks.reduce((total, { extras }) => total + extras, count);
    this.plainEntries = count + hessian.values.length + matrix.values.length;
    this.entries = this.blocks.reduce((total, { entries }) => total + entries, this.plainEntries);
  }

  /** Of a factorisation and a solve. Unless `isOrdered`, it is a lower bound that costs nothing to find. */
  cost(isOrdered: boolean): { factor: number; solve: number } {
    const sum = (part: keyof Block["cost"]): number => this.blocks.reduce((total, { cost }) => total + cost[part], 0);
    if (BYTES_PER_ENTRY * this.entries > freeBytes() || (isOrdered && !factorFits(this.assembly().elimination)))
      return { factor: Infinity, solve: Infinity };
    const least = this.blocks.reduce((most, { cost }) => Math.max(most, cost.factor), 0);
    const own = isOrdered ? eliminationCost(this.assembly().elimination) : { factor: least, solve: 0 };
    return { factor: own.factor + sum("load"), solve: own.solve + sum("solve") };
  }

  assembly(): Assembly {
    if (this.assembled) return this.assembled;
    const [pattern, signs] = [new Pattern(this.entries), new Float64Array(this.size)];
    const { kept, unknownOf, plainSigns, program, layout } = this;
    const matrices = [...storageOf(program.hessian), ...storageOf(program.matrix)] as const;
    pattern.addUpTo(this.plainEntries, (...room) => declareProgram(kept, unknownOf, plainSigns, ...matrices, ...room));
    signs.set(plainSigns);
    for (const group of layout.groups)
      if (group.kind !== "product")
        markUnknowns(layout.entry.subarray(group.start, group.end), unknownOf, signOf(group), signs);
    let firstExtra = this.kept.length;
    const firstEntries = this.blocks.map((block) => {
      const { count } = pattern;
      block.declare(pattern, this.unknownOf, signs, firstExtra);
      firstExtra += block.extras;
      return count;
    });
    const { upper, places } = pattern.build(this.size);
    const own = firstEntries.map((first, k) => places.subarray(first, firstEntries[k + 1]));
    return (this.assembled = { upper, signs, places: own, elimination: planElimination(upper) });
  }
}

export class ConicSystem {
  readonly size: number;
  /** One for each group of cones, to be set before a factorisation. */
  metrics: Metric[] = [];
  proximals: number[] = [];
  /** The share by which the diagonal is raised. */
  boost = 0;
  readonly importance: Float64Array;
  readonly blocks: LiveBlock[];
  private readonly ldl: SparseLdl;
  private readonly constants: Float64Array;
  /** Between factorisations, the diagonal is kept apart from the other values. */
  private readonly values: Float64Array;
  private readonly diagonal: Float64Array;
  private readonly diagonalPlaces: Int32Array;
  private readonly kept: Int32Array;
  /** Over the unknowns: 1 for each that takes a penalty, and for each whose equation is scaled by a factor of G. */
  private readonly isPlain: Float64Array;
  private readonly isScaled: Float64Array;
  private readonly work: Float64Array;
  private readonly byEntry: Float64Array;
  private readonly triangle: SparseAction;

  constructor(
    readonly plan: ConicPlan,
    arena: Arena,
  ) {
    const { upper, signs, places, elimination } = plan.assembly();
    this.size = plan.size;
    this.importance = arena.vector(plan.size);
    [this.isPlain, this.isScaled, this.work] = [0, 1, 2].map(() => arena.vector(plan.size));
    this.byEntry = arena.vector(plan.unknownOf.length);
    this.kept = arena.adoptIndices(plan.kept);
    this.diagonalPlaces = arena.indices(plan.size);
    const { plainSigns, unknownOf, layout } = plan;
    listDiagonalPlaces(upper.columnStart, this.diagonalPlaces);
    this.isPlain.set(plainSigns);
    multiplyEntries(this.isPlain, this.isPlain, this.isPlain);
    for (const { kind, start, end } of layout.groups)
      if (kind === "factored") markUnknowns(layout.entry.subarray(start, end), unknownOf, 1, this.isScaled);
    this.ldl = new SparseLdl(upper, signs, arena, elimination);
    this.blocks = plan.blocks.map((block, k) => block.create(places[k], arena));
    this.constants = arena.copy(upper.values);
    [this.values, this.diagonal] = [arena.vector(upper.values.length), arena.vector(plan.size)];
    this.triangle = new SparseAction({ ...upper, values: this.values }, arena);
  }

  /** Those of entries in cones are not read. */
  setPenalties(penalties: Float64Array): void {
    const { values, diagonal, diagonalPlaces, byEntry, work } = this;
    scaleInto(1, this.constants, values);
    this.blocks.forEach((block, k) => block.load(this.metrics[k], this.proximals[k], values));
    fill(-1, byEntry);
    divideEntries(byEntry, penalties, byEntry);
    scaleInto(1, penalties.subarray(0, this.plan.program.matrix.cols), byEntry);
    gatherEntries(byEntry, this.kept, work);
    gatherEntries(values, diagonalPlaces, diagonal);
    addProducts(1, this.isPlain, work, diagonal);
    scaleInto(1 + this.boost, diagonal, diagonal);
    scatterEntries(diagonal, diagonalPlaces, values);
    this.factor();
    fill(0, work);
    scatterEntries(work, diagonalPlaces, values);
  }

  /** A replaced pivot can ruin all that follow it in a dense block. So the factor alone then gets a higher diagonal. */
  private factor(): void {
    const { values, diagonal, work } = this;
    const isDense = this.plan.layout.groups.some(({ kind }) => kind === "product");
    for (let share = LIFT.first; ; share *= LIFT.rise) {
      const { regularised } = this.ldl.factor(values, allowInterruption);
      if (regularised === 0 || !isDense || share > LIFT.largest) return;
      scaleInto(1 + share, diagonal, work);
      scatterEntries(work, this.diagonalPlaces, values);
    }
  }

  /** Sets the importance of the equations that are scaled by a factor of G. It must come before a solve. */
  weighScaledEquations(importance: number): void {
    fill(1, this.importance);
    axpy(-1, this.isScaled, this.importance);
    axpy(importance, this.isScaled, this.importance);
  }

  solve(rhs: Float64Array): void {
    this.ldl.solve(rhs);
  }

  multiply(vector: Float64Array, out: Float64Array): void {
    multiplyEntries(this.diagonal, vector, out);
    this.triangle.add(1, address(vector), address(out));
    this.triangle.addTranspose(1, address(vector), address(out));
  }
}
