import { freeBytes, withArena } from "../linalg/heap";
import type { Run } from "../methods/method";
import { totalEntryCount } from "../model/matrix";
import { flatSize, type Problem } from "../model/problem";
import { onAny } from "../model/ranks";
import type { Composite } from "../reduce/composite";
import type { NaturalUnits } from "../reduce/recentring/natural-units";
import { expressionsOf } from "../reduce/recentring/quantities";
import type { Frame } from "../reduce/recentring/recentre";
import { type Shear, shearedBy, shearsOf } from "../reduce/recentring/shear";
import { type View, viewThrough } from "../reduce/recentring/view";
import { chooseFrame, type Sighting } from "../run/refinement/choose-frame";
import { Frames, type Framing } from "../run/refinement/frames";
import type { Overlap } from "../verify/overlap";
import { Rows } from "../verify/rows";

/** A view has its own copy of the data, and a run in it needs room too. */
const BYTES_PER_ENTRY = 2 * 8;

/** Each rank frames its own part. They agree on the shared variables, the ties and the objective's unit. */
export class FramesAcross extends Frames {
  /** Whether an answer calls for a second look, and some rank has no room for that. */
  lackedRoom = false;

  constructor(
    model: Composite,
    run: Run,
    private readonly overlap: Overlap,
  ) {
    super(model, run, {}, overlap.ranks);
  }

  override fitting(...[point, seen, ...rest]: Parameters<Frames["fitting"]>): Framing | undefined {
    this.hasShear();
    const { lackedRoom } = this;
    const framing = super.fitting(point, seen, ...rest);
    // A stalled run can do without.
    if (seen.isStalled) this.lackedRoom = lackedRoom;
    return framing;
  }

  /** Shared entries change their meaning as rank 0's data suggests, and then each rank's own as its data does. */
  protected override findShear(): View | undefined {
    const { model, overlap } = this;
    const { ranks, sharedEntries } = overlap;
    const placeOf = new Map(Array.from(sharedEntries, (entry, place) => [entry, place]));
    const isShared = (entry: number): boolean => placeOf.has(entry);
    const found = ranks.rank === 0 ? shearsOf(model.problem, isShared).filter(({ target }) => isShared(target)) : [];
    const told = ranks.broadcast(renumbered(found, (entry) => placeOf.get(entry) ?? 0));
    const shared = renumbered(told, (place) => sharedEntries[place]);
    if (shared.length > 0 && !this.hasRoom()) return undefined;
    const first = shared.length > 0 ? shearedBy(model, shared, this.run.arena) : undefined;
    const base = first?.reduced ?? model;
    const hasOwn = flatSize(model.problem.variables) > sharedEntries.length;
    const own = hasOwn ? shearsOf(base.problem, (entry) => !isShared(entry)) : [];
    if (!onAny(ranks, own.length > 0) || !this.hasRoom()) return first;
    return viewThrough(first, shearedBy(base, own, this.run.arena));
  }

  protected override choose(problem: Problem, natural: NaturalUnits, sighting: Sighting): Frame {
    const { ranks, sharedEntries, ties, isShared } = this.overlap;
    const frame = chooseFrame(this.withTrueSlacks(problem, sighting.x), natural, sighting);
    const { centre, units } = frame;
    const tieRows = ties.flatMap(({ offset, lower }) => Array.from(lower, (_, i) => centre.length + offset + i));
    const common = [...sharedEntries, ...tieRows];
    // The rank that looks closest at the shared variables leads. But only rank 0 knows whether a matrix has a cone.
    const isOffCentre = sharedEntries.some((j) => centre[j] !== 0);
    const mayLead = isOffCentre && !problem.variables.some(({ symmetric }, k) => symmetric && isShared(k));
    const sizes = ranks.exchange(mayLead ? sharedEntries.reduce((sum, j) => sum + Math.log2(units[j]), 0) : Infinity);
    const leader = sizes.reduce((best, size, rank) => (size < sizes[best] ? rank : best), 0);
    const proposal = [
      ...common.map((k) => units[k]),
      ...Array.from(sharedEntries, (j) => centre[j]),
      frame.objectiveUnit,
    ];
    const agreed = Float64Array.from(proposal, (value) => (ranks.rank === leader ? value : 0));
    ranks.sum(agreed);
    common.forEach((k, at) => (units[k] = agreed[at]));
    sharedEntries.forEach((j, at) => (centre[j] = agreed[common.length + at]));
    return { centre, units, objectiveUnit: agreed[agreed.length - 1] };
  }

  protected override viewIn(frame: Frame): Pick<Framing, "view" | "overlap"> | undefined {
    const { view } = (this.hasRoom() && super.viewIn(frame)) || {};
    if (!view) return undefined;
    const overlap = this.overlap.in(view.reduced.problem);
    // Each rank has moved a tie's limits by its own part of the left side.
    for (const { lower, upper } of overlap.ties) for (const limits of [lower, upper]) overlap.average(limits);
    return { view, overlap };
  }

  /** With each tie's limits moved, so that this rank's part of the left side is as far from them as the whole is. */
  private withTrueSlacks(problem: Problem, x: Float64Array): Problem {
    const { overlap } = this;
    if (overlap.ties.length === 0) return problem;
    return withArena((arena) => {
      const rows = new Rows(problem, arena);
      rows.evaluate(arena.copy(x));
      const own = rows.activity.slice();
      overlap.joinRows(rows);
      const constraints = problem.constraints.map((constraint) => {
        const moved = (limits: Float64Array): Float64Array =>
          limits.map((limit, i) => limit + (own[constraint.offset + i] - rows.activity[constraint.offset + i]));
        return { ...constraint, lower: moved(constraint.lower), upper: moved(constraint.upper) };
      });
      return { ...problem, constraints };
    });
  }

  private hasRoom(): boolean {
    const entries = totalEntryCount(expressionsOf(this.model.problem).flatMap(({ parts }) => parts));
    const lacksRoom = onAny(this.overlap.ranks, BYTES_PER_ENTRY * entries > freeBytes());
    this.lackedRoom ||= lacksRoom;
    return !lacksRoom;
  }
}

function renumbered(shears: Shear[], numberOf: (entry: number) => number): Shear[] {
  return shears.map(({ target, multiples }) => ({
    target: numberOf(target),
    multiples: new Map([...multiples].map(([entry, multiple]) => [numberOf(entry), multiple])),
  }));
}
