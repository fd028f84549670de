import type { Arena } from "../../linalg/heap";
import { normInf } from "../../linalg/vector";
import type { Candidate, Composite } from "../../reduce/composite";
import { conicForm } from "../../reduce/conic-form/conic-form";
import { copyPoint, type Point } from "../../reduce/program";
import { chain, type Reduction } from "../../reduce/reduction";
import type { ScaledProgram } from "../../reduce/scaling/scaled-program";
import { scaling } from "../../reduce/scaling/scaling";
import type { Certified } from "../../verify/verdict";
import type { Run } from "../method";
import { DetailCurves } from "../monitor/detail-curves";
import type { Stop } from "../monitor/monitor";
import { Gauge } from "./gauge";
import type { Session } from "./session";

export type ProgramForm = Reduction<Composite, Candidate, ScaledProgram, Point>;

export function toProgram(model: Composite, arena: Arena): ProgramForm {
  const written = conicForm.apply(model, arena);
  return chain(written, scaling.apply(written.reduced, arena));
}

/** Joins the phases to a run: their points go to its verifier, and their residuals to its monitor. */
export class ModelSession implements Session {
  readonly program: ScaledProgram;
  readonly gauge: Gauge;
  /** Why the run must end unsolved, once it must. */
  ending: Certified | { status: Stop } | undefined;
  /** Whether the certifier sees each measured point. */
  isWatched = false;
  private readonly shown: Point;
  private inverted: Candidate | undefined;
  private curves: DetailCurves | undefined;

  constructor(
    model: Composite,
    private readonly form: ProgramForm,
    private run: Run,
  ) {
    this.program = form.reduced;
    this.gauge = new Gauge(this.program);
    this.shown = this.program.createPoint();
    this.begin(model, run);
  }

  get arena(): Arena {
    return this.run.arena;
  }

  get tolerance(): number {
    return this.run.settings.tolerance;
  }

  /** For each run of a model with the same matrices. */
  begin(model: Composite, run: Run): void {
    this.run = run;
    this.ending = this.inverted = undefined;
    this.curves = run.monitor.detailed ? new DetailCurves(model.problem, run.monitor, run.arena) : undefined;
  }

  get plainGap(): number {
    return (this.run.plainGap || Infinity) / this.program.objectiveUnit;
  }

  /** The last finite point that was measured, offered or shown, as one of the model. */
  get candidate(): Candidate {
    return (this.inverted ??= this.form.invert(this.shown));
  }

  pointOf(candidate: Candidate): Point {
    const point = this.program.createPoint();
    copyPoint(this.form.forward(candidate), point);
    return point;
  }

  /** Makes this point the candidate, if it is finite. */
  show(point: Point): boolean {
    const { units, objectiveUnit } = this.program;
    if (!Number.isFinite(normInf(point.x) * normInf(units.all) + normInf(point.dual) * objectiveUnit)) return false;
    copyPoint(point, this.shown);
    this.inverted = undefined;
    return true;
  }

  accept(point: Point): boolean {
    if (!this.show(point)) return false;
    // Far enough along a ray, any point looks stationary.
    if (this.gauge.isBlurred) this.ending ??= this.run.certifier.findRay(this.candidate);
    return (
      this.ending?.status !== "unbounded" &&
      this.ending?.status !== "infeasible" &&
      this.run.verify(this.candidate).solved
    );
  }

  step(measured?: Point): boolean {
    const { monitor } = this.run;
    const { primal, dual, objective } = this.gauge;
    this.note(measured ? monitor.step(primal, dual, objective) : monitor.step(NaN, NaN, NaN));
    if (measured && this.show(measured)) {
      this.curves?.record(this.candidate.x);
      if (this.isWatched) this.ending ??= this.run.certifier.check(this.candidate);
    }
    return this.ending !== undefined;
  }

  readonly hasNoSolution = (): boolean => (this.ending ??= this.run.certifier.settle(this.candidate)) !== undefined;

  private note(status: Stop | undefined): void {
    if (status) this.ending ??= { status };
  }
}
