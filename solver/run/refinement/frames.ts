import { withArena } from "../../linalg/heap";
import { normInf } from "../../linalg/vector";
import type { Run } from "../../methods/method";
import { totalEntryCount } from "../../model/matrix";
import { flatSize, type Problem } from "../../model/problem";
import { ALONE, maxOver, onAny } from "../../model/ranks";
import type { Candidate, Composite } from "../../reduce/composite";
import { LEAK } from "../../verify/certificates/cone-membership";
import { Rows } from "../../verify/rows";
import { areAlike, chooseFrame, type Sighting } from "./choose-frame";
import { naturalUnits, type NaturalUnits } from "../../reduce/recentring/natural-units";
import { expressionsOf } from "../../reduce/recentring/quantities";
import { type Frame, plainFrame, recentre } from "../../reduce/recentring/recentre";
import { sheared } from "../../reduce/recentring/shear";
import { type View, viewThrough } from "../../reduce/recentring/view";
import type { Overlap } from "../../verify/overlap";
import type { Verdict } from "../../verify/verdict";

/** A change of units writes out a product of matrices entry by entry, which is not done beyond this many. */
const LARGEST_PRODUCT = 5e6;
/** Frames that are within this factor of each other lead to the same verdicts and much the same runs. */
const ALIKE = 128;
/** The share of a bound that reading it from decimal digits, and a few sums, may have changed. */
const BOUND_ROUNDING = 4 * Number.EPSILON;

/** What holds for as long as the model's matrices do. */
export interface FrameMemory {
  hasNoShear?: boolean;
  natural?: NaturalUnits;
}

export interface Framing {
  view: View;
  /** Present if the view is of one rank's part. */
  overlap?: Overlap;
  frame: Frame;
  /** Whether the frame is one of the sheared model. */
  isSheared: boolean;
  /** A change in the objective is small beside this. */
  objectiveFloor: number;
  /** In this view, of the point that it was made for. */
  verdict?: Verdict;
}

/** Makes the views of one model that fit given points. */
export class Frames {
  private shear: View | undefined;
  private readonly shearMemory: FrameMemory = {};

  constructor(
    protected readonly model: Composite,
    protected readonly run: Run,
    private readonly memory: FrameMemory,
    private readonly ranks = ALONE,
  ) {}

  hasShear(): boolean {
    if (!this.memory.hasNoShear) this.shear ??= this.findShear();
    return !(this.memory.hasNoShear = !this.shear);
  }

  /** Nothing, if the present framing, or without one the user's own, fits the point as well. */
  fitting(
    point: Candidate,
    seen: Omit<Sighting, "x" | "tolerance">,
    present: Framing | undefined,
    alike = ALIKE,
  ): Framing | undefined {
    const { ranks, run } = this;
    const isSheared = this.hasShear();
    const base = this.shear?.reduced ?? this.model;
    const { problem } = base;
    const products = expressionsOf(problem).flatMap(({ parts }) => parts.filter(({ map }) => map.kind === "kronecker"));
    if (onAny(ranks, totalEntryCount(products) > LARGEST_PRODUCT || !Number.isFinite(normInf(point.x))))
      return undefined;
    const natural = ((isSheared ? this.shearMemory : this.memory).natural ??= naturalUnits(base));
    const { x } = this.shear?.forward(point) ?? point;
    const frame = this.choose(problem, natural, { ...seen, x, tolerance: run.settings.tolerance });
    if (onAny(ranks, !frame.units.every(isSafe) || !isSafe(frame.objectiveUnit))) return undefined;
    const fitsAsWell =
      (present || !isSheared) && areAlike(problem, present?.frame ?? plainFrame(problem), frame, alike);
    const viewed = onAny(ranks, !fitsAsWell) ? this.viewIn(frame) : undefined;
    const naturalUnit = 2 ** -maxOver(ranks, -(natural.logarithms.at(-1) ?? 0));
    const objectiveFloor = Math.max(frame.objectiveUnit, Math.min(1, naturalUnit));
    return viewed && { ...viewed, frame, isSheared, objectiveFloor };
  }

  /** The same framing, with rows that give way by the rounding in their bounds. */
  widened(framing: Framing): Framing {
    const frame = { ...framing.frame, give: BOUND_ROUNDING };
    return { ...framing, frame, ...this.viewIn(frame), verdict: undefined };
  }

  /** The row that weighs most in a conflict, if the conflict is no greater than the rounding in its rows' bounds. */
  accidentalConflict({ view, frame }: Framing, farkas: Float64Array): { row: number } | undefined {
    const { problem } = view.reduced;
    let [shortfall, rounding, heaviest] = [0, 0, { row: 0, weight: 0 }];
    const framed = farkas.map((multiplier, row) => multiplier * frame.units[frame.centre.length + row]);
    this.model.problem.constraints.forEach(({ offset, lower, upper, cone }, k) => {
      for (let i = 0, row = offset; i < lower.length; i++, row++) {
        if (farkas[row] === 0) continue;
        const side = cone !== undefined || farkas[row] > 0 ? "lower" : "upper";
        const weight = Math.abs(farkas[row] * { lower, upper }[side][i]);
        shortfall += framed[row] * problem.constraints[k][side][i];
        rounding += BOUND_ROUNDING * weight;
        if (weight > heaviest.weight) heaviest = { row, weight };
      }
    });
    shortfall += demandOfBounds(problem, framed);
    return shortfall > 0 && shortfall <= rounding ? heaviest : undefined;
  }

  protected findShear(): View | undefined {
    return sheared(this.model, this.run.arena);
  }

  protected choose(problem: Problem, natural: NaturalUnits, sighting: Sighting): Frame {
    return chooseFrame(problem, natural, sighting);
  }

  protected viewIn(frame: Frame): Pick<Framing, "view" | "overlap"> | undefined {
    return { view: viewThrough(this.shear, recentre(this.shear?.reduced ?? this.model, frame, this.run.arena)) };
  }
}

/** What the variables' bounds add to a conflict whose rows have these multipliers. */
function demandOfBounds(problem: Problem, multipliers: Float64Array): number {
  return withArena((arena) => {
    const rows = new Rows(problem, arena);
    const [ofBounds, sizes] = [0, 1].map(() => arena.vector(flatSize(problem.variables)));
    rows.weights.set(multipliers);
    rows.subtractTranspose(ofBounds, sizes);
    let demand = 0;
    for (const { offset, lower, upper } of problem.variables) {
      for (let i = 0, j = offset; i < lower.length; i++, j++) {
        const bound = ofBounds[j] > 0 ? lower[i] : upper[i];
        if (Math.abs(ofBounds[j]) > LEAK * sizes[j] && Number.isFinite(bound)) demand += ofBounds[j] * bound;
      }
    }
    return demand;
  });
}

/** Products of a few such units neither overflow nor vanish. */
function isSafe(unit: number): boolean {
  return unit > 1e-75 && unit < 1e75;
}
