import type { Arena } from "../../linalg/heap";
import { normInf } from "../../linalg/vector";
import type { Certified, Certifier } from "../../verify/certificates/certifier";
import type { Candidate, Composite } from "../../reduce/composite";
import { DetailCurves } from "../monitor/detail-curves";
import type { Run } from "../method";
import type { Stop } from "../monitor/monitor";
import { Gauge } from "./gauge";
import type { Reduction } from "../../reduce/reduction";
import type { Point, Program } from "../../reduce/program";
import { ScaledProgram } from "../../reduce/scaling/scaled-program";
import type { Session } from "./session";

/** Joins the phases to a run: their points go to its verifier, and their residuals to its monitor. */
export class ModelSession implements Session {
  readonly program: ScaledProgram;
  readonly gauge: Gauge;
  readonly arena: Arena;
  readonly tolerance: number;
  /** The last finite point that was measured, offered or shown. */
  readonly candidate: Candidate;
  /** Why the run must end unsolved, once it must. */
  ending: Certified | { status: Stop } | undefined;
  /** Whether the certifier sees each measured point. */
  isWatched = false;
  private readonly original: Point;
  private readonly curves: DetailCurves | undefined;

  constructor(
    model: Composite,
    private readonly lifting: Reduction<Composite, Candidate, Program, Point>,
    private readonly run: Run,
    private readonly certifier: Certifier,
  ) {
    const { arena, monitor, settings } = run;
    this.arena = arena;
    this.tolerance = settings.tolerance;
    this.program = new ScaledProgram(lifting.reduced, arena);
    this.gauge = new Gauge(this.program);
    this.candidate = lifting.invert(this.program.createPoint());
    this.original = this.program.createPoint();
    if (monitor.detailed) this.curves = new DetailCurves(model.problem, monitor, arena);
  }

  pointOf(candidate: Candidate): Point {
    const point = this.program.createPoint();
    this.program.scale(this.lifting.forward(candidate), point);
    return point;
  }

  /** Makes this point the candidate, if it is finite. */
  show(point: Point): boolean {
    const { original } = this;
    this.program.unscale(point, original);
    const isFinite = Number.isFinite(normInf(original.x) + normInf(original.dual));
    if (isFinite) this.lifting.invert(original);
    return isFinite;
  }

  accept(point: Point): boolean {
    if (!this.show(point)) return false;
    // Far enough along a ray, any point looks stationary.
    if (this.gauge.isBlurred) this.ending ??= this.certifier.findRay(this.candidate);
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
      if (this.isWatched) this.ending ??= this.certifier.check(this.candidate);
    }
    return this.ending !== undefined;
  }

  readonly interrupted = (): boolean => {
    this.note(this.run.monitor.poll());
    return this.ending !== undefined;
  };

  readonly hasNoSolution = (): boolean => (this.ending ??= this.certifier.settle(this.candidate)) !== undefined;

  private note(status: Stop | undefined): void {
    if (status) this.ending ??= { status };
  }
}
