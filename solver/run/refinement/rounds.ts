import { isAll } from "../../linalg/subsets";
import { normInf } from "../../linalg/vector";
import { AutoMethod } from "../../methods/auto";
import type { Method, Outcome, Run } from "../../methods/method";
import { paperMethod } from "../../methods/paper/paper-method";
import type { Problem } from "../../model/problem";
import { ALONE, onAny, type Reductions, sumOver } from "../../model/ranks";
import { copyCandidate, createCandidate } from "../../reduce/candidate";
import type { Candidate, Composite } from "../../reduce/composite";
import type { Frame } from "../../reduce/recentring/recentre";
import { precisionError, unconfirmedWarning } from "../../report/precision";
import { createCertifier } from "../../verify/certificates/certifier";
import { EXCUSE_MARGIN } from "../../verify/excuses";
import { mayDependOnFrame } from "../../verify/frame-dependence";
import type { Verdict } from "../../verify/verdict";
import { Verifier } from "../../verify/verifier";
import type { Judge } from "../judge";
import { plainGap } from "./choose-frame";
import { FramedJudge, missedRow } from "./framed-judge";
import { type FrameMemory, Frames, type Framing } from "./frames";
import { StallWatch } from "./stall-watch";

/** Each round gains several digits, so these are enough to use up double precision. */
const MOST_ROUNDS = 8;
/** A residual above this in a fitting frame refutes an answer. Below it, the answer is only in doubt. */
const REFUTING = 0.02;
/** A violation below this share of its row refutes nothing, since even the data is seldom known so well. */
const LEAST_REFUTING_VIOLATION = 1e-11;
/** A young round is given up only for a frame that differs from its own by this factor. */
const GROSSLY_UNLIKE = 1e4;
/** Beside a point this far out, rounding alone can hide a conflict between numbers of everyday size. */
const RUN_OFF = 1e11;
/** A round costs so little on this many entries and rows that even this share of the tolerance is looked into. */
const TINY = { size: 32, violation: 1e-3 };
/** An answer in doubt gets as many iterations again to be bettered, and at least these. */
const FEWEST_TO_CONFIRM = 2000;

export interface Refined {
  outcome: Outcome;
  /** Of the outcome's point, which is also the last one that the user's model was evaluated at. */
  verdict: Verdict;
  /** The frame in which a conflict was found. */
  frame?: Frame;
}

/** Where the rounds run. On a rank of a job the model is a part, and no decision may rest on that part alone. */
export interface Venue {
  ranks: Reductions;
  frames: Frames;
  solveIn(framing: Framing, run: Omit<Run, "certifier">): Outcome;
}

function solveIn({ view }: Framing, run: Omit<Run, "certifier">): Outcome {
  const method = run.settings.method === "auto" ? new AutoMethod(run.arena) : paperMethod;
  return method.solve(view.reduced, { ...run, certifier: createCertifier(view.reduced, run) });
}

/**
 * Makes the result of any method independent of the user's zero and units. The first round is on the model as it stands,
 * and for most models it is the only one. If its answer fails in a frame that fits the point, or it stalls in a frame
 * that does not, the next round goes on from that point in that frame.
 */
export class Rounds {
  /** Whether the given method ended with an answer, so that what it has built can serve again. */
  wasSolvedAsItStands = false;
  /** How the last round ended, before any check of it. */
  latest: Outcome | undefined;
  private readonly frames: Frames;
  private framing: Framing | undefined;
  private count = 0;
  /** Of the last framed round, in the user's units. */
  private excusedGap = 0;
  /** An answer that passed its own round and was not refuted. */
  private doubted: Refined | undefined;

  /** `named` is the model's problem with the user's own names. */
  constructor(
    private readonly named: Problem,
    private readonly model: Composite,
    private readonly run: Run,
    private readonly judge: Judge,
    memory: FrameMemory,
    private readonly venue: Venue = { ranks: ALONE, frames: new Frames(model, run, memory), solveIn },
  ) {
    this.frames = venue.frames;
  }

  /** `hasBetterWay` is asked if the first round leaves no answer. If so, it ends there as if at the limit. */
  solve(method: Method, hasBetterWay = (): boolean => false): Refined {
    const { monitor } = this.run;
    try {
      return this.refine(method, hasBetterWay);
    } finally {
      [monitor.roundEnd, monitor.objectiveUnit, monitor.unframed] = [Infinity, 1, undefined];
    }
  }

  private refine(method: Method, hasBetterWay: () => boolean): Refined {
    const { monitor, arena } = this.run;
    for (let start = this.run.warmStart; ;) {
      this.count++;
      const round = this.framing ? this.solveFramed(this.framing, start) : this.solvePlain(method);
      const { outcome, verdict } = round;
      const next = verdict.solved ? this.challenge(round) : round.next;
      const disproved = this.disproved(round, verdict.solved && next !== undefined && this.doubted !== round);
      if (disproved) return disproved;
      if (!next || outcome.status === "cancelled") return this.conclude(round);
      start = copyCandidate(outcome.point, arena);
      if (this.doubted === round) round.outcome = { ...outcome, point: start };
      if (monitor.poll() || monitor.iterations >= this.run.settings.max_iterations || this.count === MOST_ROUNDS)
        return this.conclude(this.withdrawn(round, next));
      if (this.count === 1 && !this.doubted && hasBetterWay()) return this.withdrawn(round, next);
      // The multipliers of a stalled round can be far further off than none.
      if (!verdict.solved) for (const duals of [start.y, ...start.subgradients]) duals.fill(0);
      if (!this.doubted) monitor.roundEnd = Infinity;
      monitor.objectiveUnit = next.view.objectiveUnit;
      monitor.mark("phase", "Recentred");
      this.framing = next;
    }
  }

  private solvePlain(method: Method): Refined & { next?: Framing } {
    const { model, judge } = this;
    const watch = (judge.listener = this.watch((point) => point));
    const isBarelySolved = (): boolean => judge.verifier.excuses.primalFloors === true;
    const hints = { isBarelySolved, plainGap: plainGap(model.problem, this.run.settings.tolerance) };
    const outcome = (this.latest = method.solve(model, { ...this.run, ...hints }));
    this.wasSolvedAsItStands = outcome.status === "solved";
    return { outcome, verdict: judge.finalVerdict(outcome.point), next: watch.after(outcome) };
  }

  private solveFramed(framing: Framing, start: Candidate | undefined): Refined & { next?: Framing } {
    const { view, objectiveFloor } = framing;
    const { settings, monitor, arena } = this.run;
    const own = this.judge.verifier;
    const judge = new FramedJudge(view, own, { tolerance: settings.tolerance, objectiveFloor }, arena, framing.overlap);
    const watch = this.watch((point) => view.invert(point));
    const verify = (candidate: Candidate): Verdict => {
      const verdict = judge.check(candidate);
      if (judge.spoiled) monitor.roundEnd = 0;
      else watch.note(candidate, verdict);
      return verdict;
    };
    const warmStart = start && copyCandidate(view.forward(start), arena);
    const run = { settings, monitor, arena, verify, warmStart, isConfirming: this.doubted !== undefined };
    if (monitor.detailed) {
      const inFrame = createCandidate(view.reduced, arena);
      const pointOf = (x: Float64Array): Float64Array => {
        inFrame.x.set(x.subarray(0, inFrame.x.length));
        return view.invert(inFrame).x;
      };
      monitor.unframed = { problem: this.model.problem, pointOf };
    }
    const inner = this.venue.solveIn(framing, run);
    const point = view.invert(inner.point);
    this.latest = { ...inner, point };
    const framed = judge.check(inner.point);
    const verdict = { ...framed, objective: own.check(point).objective };
    this.excusedGap = judge.verifier.excuses.gap * view.objectiveUnit;

    let outcome: Outcome = { ...inner, point };
    if (outcome.status === "unbounded") outcome.ray = view.invertRay(outcome.ray);
    if (outcome.status === "infeasible") outcome.farkas = view.invertDuals(outcome.farkas);
    const accident =
      outcome.status === "infeasible" ? this.frames.accidentalConflict(framing, outcome.farkas) : undefined;
    if (accident && !framing.frame.give)
      return { outcome: { ...outcome, status: "iteration_limit" }, verdict, next: this.frames.widened(framing) };
    const spoiled = accident ?? (outcome.status === "iteration_limit" && !framed.solved ? judge.spoiled : undefined);
    if (!spoiled)
      return { outcome, verdict, next: watch.after(outcome), frame: framing.isSheared ? undefined : framing.frame };
    const error = precisionError(this.named, point.x, own.rows, spoiled.row);
    outcome = { ...outcome, status: "iteration_limit", diagnostics: [error] };
    if (!accident) this.doubted = undefined;
    return { outcome, verdict: { ...verdict, solved: false } };
  }

  /** The frame in which a solved point fails, if there is one. */
  private challenge(round: Refined): Framing | undefined {
    const { model, judge, frames, framing } = this;
    const { settings, monitor, arena } = this.run;
    const { point } = round.outcome;
    this.doubted = undefined;
    const { ranks } = this.venue;
    const size = sumOver(ranks, point.x.length + point.y.length);
    const isTiny = settings.method === "auto" && !this.run.warmStart && size <= TINY.size;
    const closeLook = isTiny ? TINY.violation * settings.tolerance : Infinity;
    if (
      !framing &&
      round.verdict.primal <= closeLook &&
      !frames.hasShear() &&
      !onAny(ranks, mayDependOnFrame(model, judge.verifier, point.x, round.verdict))
    )
      return undefined;
    const excusedGap = framing ? this.excusedGap : judge.verifier.excuses.gap;
    const next = frames.fitting(point, { excusedGap, closeLook, isStalled: false }, framing);
    if (!next) return undefined;
    const verifier = new Verifier(next.view.reduced, EXCUSE_MARGIN * settings.tolerance, arena, next.overlap);
    const { solved, primal, dual, gap } = (next.verdict = verifier.check(next.view.forward(point)));
    if (solved) return undefined;
    const isRefuted =
      onAny(ranks, missedRow(judge.verifier) !== undefined) ||
      next.isSheared !== (framing?.isSheared ?? false) ||
      (primal > (isTiny ? REFUTING : EXCUSE_MARGIN * settings.tolerance) &&
        round.verdict.primal > LEAST_REFUTING_VIOLATION) ||
      (onAny(ranks, !isAll(next.frame.centre, 0)) ? Math.max(dual, gap) : Math.min(dual, gap)) > REFUTING;
    if (!isRefuted) {
      this.doubted = round;
      monitor.roundEnd = monitor.iterations + Math.max(FEWEST_TO_CONFIRM, monitor.iterations);
    }
    return next;
  }

  /**
   * With no objective to hold them, the iterates may run off until any conflict is small beside them, and would do so
   * again in every frame. So a point that is very far out, or is refuted and plainly misses a row, raises the question
   * whether there is a solution at all.
   */
  private disproved({ outcome, verdict }: Refined, isRefuted: boolean): Refined | undefined {
    const { verifier } = this.judge;
    if (outcome.status !== "solved" && outcome.status !== "iteration_limit") return undefined;
    const isSuspect =
      normInf(outcome.point.x) > RUN_OFF || (isRefuted && missedRow(verifier, Infinity, true) !== undefined);
    if (!onAny(this.venue.ranks, isSuspect)) return undefined;
    const certified = this.run.certifier.settle(outcome.point);
    if (certified?.status === "infeasible")
      return { outcome: { ...outcome, ...certified }, verdict: { ...verdict, solved: false } };
    verifier.check(outcome.point);
    return undefined;
  }

  /** A round whose answer failed in the next frame, with no means left to go on. */
  private withdrawn(round: Refined, next: Framing): Refined {
    const { outcome, verdict } = round;
    const status = this.run.monitor.poll() ?? "iteration_limit";
    const residuals = { ...verdict, ...next.verdict, objective: verdict.objective, solved: false };
    return { outcome: { ...outcome, status }, verdict: residuals };
  }

  private conclude(round: Refined): Refined {
    const { doubted, judge } = this;
    const { status } = round.outcome;
    if (!doubted || round.verdict.solved || status === "infeasible" || status === "unbounded" || status === "cancelled")
      return round;
    const { outcome, verdict } = doubted;
    judge.verifier.check(outcome.point);
    const diagnostics = [...outcome.diagnostics, unconfirmedWarning(this.named, outcome.point.x)];
    return { outcome: { ...outcome, diagnostics }, verdict };
  }

  private watch(invert: (point: Candidate) => Candidate): StallWatch<Framing> {
    return new StallWatch(this.run, (point, isEarly) => {
      if (this.count === MOST_ROUNDS || this.doubted) return undefined;
      const alike = isEarly ? GROSSLY_UNLIKE : undefined;
      return this.frames.fitting(invert(point), { excusedGap: 0, isStalled: true }, this.framing, alike);
    });
  }
}
