import { type Barrier, otherSide, type Pair, type Side, SIDES } from "../../cones/barrier";
import { createBarrier, writeCentres } from "../../cones/create-barrier";
import { SparseAction } from "../../linalg/actions/sparse-action";
import { address, type Arena } from "../../linalg/heap";
import { gatherEntries, scatterEntries } from "../../linalg/indexed";
import { axpy, combine, divideEntries, fill, multiplyEntries, scaleInto } from "../../linalg/vector";
import type { LiveBlock } from "../../systems/conic/block";
import type { ConicSystem } from "../../systems/conic/conic-system";
import { type ConeGroup, type ConeLayout } from "../../systems/conic/layout";
import type { RefinedSystem } from "../program/refined-system";
import type { Regularisation } from "./regularisation";

interface Group extends ConeGroup {
  barrier: Barrier;
  block: LiveBlock;
  /** Its part of a vector over all the cones' entries. */
  of(vector: Float64Array): Float64Array;
}

/** The cones' share of the interior method: their barriers, and their part of Newton's equations. */
export class InteriorCones {
  readonly degree: number;
  private readonly layout: ConeLayout;
  readonly hasMatrices: boolean;
  private readonly kept: Int32Array;
  private readonly groups: Group[];
  private readonly links: SparseAction;
  /** Over the cones' entries. */
  private readonly offset: Float64Array;
  private readonly own: Float64Array;
  private readonly work: Float64Array;
  private readonly unknowns: Float64Array;

  /** All vectors over the cones' entries, as the pair's are, follow the system's layout. */
  constructor(
    private readonly system: ConicSystem,
    private readonly refined: RefinedSystem,
    private readonly pair: Pair,
    arena: Arena,
  ) {
    const { layout } = system.plan;
    const [entry, variable] = [arena.adoptIndices(layout.entry), arena.adoptIndices(layout.variable)];
    this.layout = {
      ...layout,
      entry,
      variable,
      coefficient: arena.adopt(layout.coefficient),
      share: arena.adopt(layout.share),
    };
    this.kept = arena.adoptIndices(system.plan.kept);
    this.hasMatrices = layout.groups.some(({ kind }) => kind === "product");
    this.groups = layout.groups.map((group, k) => {
      const of = (vector: Float64Array): Float64Array => vector.subarray(group.start, group.end);
      const own = { slack: of(pair.slack), multiplier: of(pair.multiplier) };
      return { ...group, of, block: system.blocks[k], barrier: createBarrier(group.cones, own, group.leader, arena) };
    });
    this.degree = this.groups.reduce((total, { barrier }) => total + barrier.degree, 0);
    this.links = new SparseAction(layout.links, arena);
    [this.offset, this.own, this.work] = [0, 1, 2].map(() => arena.vector(layout.entry.length));
    this.unknowns = arena.vector(system.size);
    system.metrics = this.groups.map(({ barrier }) => barrier.metric);
  }

  /** Whether more solves with one factorisation can improve a step, and are cheap beside it. */
  get canRecentre(): boolean {
    return this.groups.every(({ barrier }) => barrier.recentre);
  }

  /**
   * Shifts each side along the cones' centres until it is inside by its margin. Each variable that is a multiple of a
   * slack follows it, as the equations assume.
   */
  moveInside(margins: Record<Side, number>, lower: Float64Array, x: Float64Array): void {
    const { pair, work: centre } = this;
    const given = { slack: this.own, multiplier: this.offset };
    for (const { cones, of } of this.groups) writeCentres(cones, of(centre));
    for (const side of SIDES) {
      scaleInto(1, pair[side], given[side]);
      scaleInto(1, centre, pair[side]);
    }
    this.scale();
    const shifts = SIDES.map((side) => 1 / this.longestStep(side, given[side], 1));
    SIDES.forEach((side, k) => combine(1, given[side], shifts[k] + margins[side], centre, pair[side]));
    this.scale();
    gatherEntries(lower, this.layout.entry, this.work);
    axpy(1, pair.slack, this.work);
    for (const group of this.groups) this.setVariables(group, group.of(this.work), x);
  }

  /** Writes what the cones' rows are worth at the slacks, into a vector over the entries (x, Ax). */
  writeValues(lower: Float64Array, out: Float64Array): void {
    const { work, layout } = this;
    gatherEntries(lower, layout.entry, work);
    axpy(1, this.pair.slack, work);
    scatterEntries(work, layout.entry, out);
  }

  scale(): boolean {
    return this.groups.every(({ barrier }) => barrier.scale());
  }

  aim(target: number, predicted: Pair | undefined, out: Float64Array): void {
    for (const { barrier, of } of this.groups)
      barrier.aim(target, predicted && { slack: of(predicted.slack), multiplier: of(predicted.multiplier) }, of(out));
  }

  recentre(step: Pair, lengths: Record<Side, number>, low: number, high: number, out: Float64Array): void {
    for (const { barrier, of } of this.groups)
      barrier.recentre?.({ slack: of(step.slack), multiplier: of(step.multiplier) }, lengths, low, high, of(out));
  }

  longestStep(side: Side, step: Float64Array, limit: number): number {
    return this.groups.reduce((length, { barrier, of }) => barrier.longestStep(side, of(step), length), limit);
  }

  /** The followers are variables, which σ holds back, or rows' duals, which δ does. A matrix's G leaves no room for either. */
  regularise({ sigma, delta }: Regularisation): void {
    this.system.proximals = this.groups.map(({ kind, leader }) =>
      kind === "product" ? 0 : leader === "slack" ? delta : sigma,
    );
  }

  /** An error in a scaled equation does harm only beside √μ. It is weighed so that this counts like the given residual. */
  weighErrors(residual: number, mu: number): void {
    this.system.weighScaledEquations(Math.min(1, residual / Math.sqrt(mu)) || 1);
  }

  /** Takes the residuals, value − bound − slack, and the stationarity that the next solves are to remove. */
  setOffsets(residuals: Float64Array, stationarity: Float64Array): void {
    const { offset } = this;
    const { variable, share } = this.layout;
    for (const { barrier, block, leader, start, end, of } of this.groups) {
      if (leader === "slack") scaleInto(1, of(residuals), of(offset));
      else {
        gatherEntries(stationarity, variable.subarray(start, end), of(offset));
        multiplyEntries(of(share), of(offset), of(offset));
      }
      block.setOffset?.(barrier.metric, of(offset), of(this.pair[leader]));
    }
  }

  /**
   * Like the refined system's `solveTo`, for an `rhs` over the entries (x, Ax) that leaves the cones out. It also finds
   * the cones' step.
   */
  solveTo(rhs: Float64Array, accuracy: number, pulls: Float64Array, step: Pair): number {
    const { unknowns, work, kept } = this;
    for (const group of this.groups) this.writeRightSide(group, pulls, rhs);
    if (this.hasMatrices) this.links.addTranspose(1, address(work), address(rhs));
    fill(0, unknowns);
    gatherEntries(rhs, kept, unknowns);
    const error = this.refined.solveTo(unknowns, accuracy, true);
    fill(0, rhs);
    scatterEntries(unknowns, kept, rhs);
    fill(0, work);
    this.links.add(1, address(rhs), address(work));
    this.groups.forEach((group, k) => this.readStep(group, this.system.proximals[k], rhs, step));
    return error;
  }

  private writeRightSide(
    { barrier, block, kind, start, end, of }: Group,
    pulls: Float64Array,
    rhs: Float64Array,
  ): void {
    const out = of(this.work);
    block.writeRightSide(barrier.metric, of(pulls), of(this.offset), out);
    if (kind === "product") return;
    scatterEntries(out, this.layout.entry.subarray(start, end), rhs);
    fill(0, out);
  }

  /** `work` holds the links times the solution. A row's part of the solution is minus the step of its dual, if δ acts on that. */
  private readStep(group: Group, proximal: number, solution: Float64Array, step: Pair): void {
    const { barrier, block, kind, start, end, leader, of } = group;
    const { entry } = this.layout;
    const [follower, own, rows] = [of(step[otherSide(leader)]), of(this.own), entry.subarray(start, end)];
    if (kind !== "product") gatherEntries(solution, rows, own);
    block.findFollower(barrier.metric, own, of(this.work), follower);
    combine(1, of(this.work), 1, of(this.offset), of(step[leader]));
    axpy(proximal, follower, of(step[leader]));
    scaleInto(leader === "slack" ? -1 : 0, follower, own);
    if (kind !== "product") scatterEntries(own, rows, solution);
    this.setVariables(group, follower, solution);
  }

  /** Those of which the group's rows are multiples, if the multiplier leads. */
  private setVariables({ leader, start, end, of }: Group, rows: Float64Array, x: Float64Array): void {
    if (leader !== "multiplier") return;
    divideEntries(rows, of(this.layout.coefficient), of(this.own));
    scatterEntries(of(this.own), this.layout.variable.subarray(start, end), x);
  }
}
