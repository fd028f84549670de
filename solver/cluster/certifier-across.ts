import type { Conference } from "../methods/across/conference";
import type { Run } from "../methods/method";
import type { Problem } from "../model/problem";
import type { SolveReport } from "../model/report";
import { resolveSettings, type Settings } from "../model/settings";
import type { Candidate } from "../reduce/composite";
import { solveOnce } from "../run/prepared-model";
import type { Certified, Certifier } from "../verify/verdict";
import { excerptOf } from "./excerpt";
import { type Joined, joinExcerpts } from "./join-excerpts";
import type { Part } from "./part";

const FIRST_LOOK = 100;
/** While the iterations double, a residual that keeps this share is stuck. */
const STUCK = 0.4;
/** An excerpt that takes longer than this settles nothing. */
const SIDE_ITERATIONS = 3000;

type Finding = Pick<SolveReport, "status" | "conflict" | "diagnostics">;

/**
 * When a run is stuck, rank 0 gathers an excerpt of the model and asks for a certificate of that, as one process would.
 * A conflict among some constraints is one of the model, and so is a ray that moves nothing of what was left out.
 */
export class CertifierAcross {
  /** Of the certificate, once there is one. Only rank 0 has any diagnostics. */
  explanation: Omit<Finding, "status"> | undefined;
  private nextLook = FIRST_LOOK;
  private last: { primal: number; dual: number } | undefined;

  constructor(
    private readonly part: Part,
    private readonly settings: Settings,
    private readonly monitor: Conference,
  ) {}

  /** For a round that is judged by `verify`. All ranks call it together. Its certificates are in the explanation alone. */
  watching(verify: Run["verify"]): Certifier {
    const check = (candidate: Candidate): Certified | undefined => {
      if (this.monitor.iterations < this.nextLook) return undefined;
      this.nextLook = 2 * this.monitor.iterations;
      const { primal, dual, gap } = verify(candidate);
      const [last, now] = [this.last, (this.last = { primal, dual: Math.max(dual, gap) })];
      const isStuck = (kind: "primal" | "dual"): boolean =>
        last !== undefined && now[kind] > this.settings.tolerance && now[kind] >= STUCK * last[kind];
      return isStuck("primal") || isStuck("dual") ? this.settle(candidate) : undefined;
    };
    return { check, settle: (candidate) => this.settle(candidate), findRay: (candidate) => this.settle(candidate) };
  }

  private settle(point: Candidate): Certified | undefined {
    const { ranks } = this.part.overlap;
    const excerpts = ranks.collect(excerptOf(this.part, point.y));
    const joined = ranks.rank === 0 ? joinExcerpts(excerpts, this.part.problem) : undefined;
    const finding = joined && this.examine(joined);
    // Only a choice among the rows can come out otherwise next time.
    const { status, mayChange } = ranks.broadcast({ status: finding?.status, mayChange: joined?.lacksRows });
    if (!mayChange) this.nextLook = Infinity;
    if (!status) return undefined;
    this.explanation = { conflict: finding?.conflict, diagnostics: finding?.diagnostics ?? [] };
    return status === "infeasible"
      ? { status, farkas: new Float64Array(point.y.length) }
      : { status: "unbounded", ray: new Float64Array(point.x.length), point };
  }

  private examine({ problem, lacksRows, lacksDomains, inLostTerms }: Joined): Finding | undefined {
    const when = (report: SolveReport, ...statuses: Finding["status"][]): Finding | undefined =>
      statuses.includes(report.status) ? report : undefined;
    if (!lacksRows && inLostTerms.size === 0) return when(this.solve(problem), "infeasible", "unbounded");
    const objective = { ...problem.objective, linear: problem.objective.linear.map(() => 0), terms: [] };
    const met = this.solve({ ...problem, objective, isExcerpt: true });
    if (met.status !== "solved" || lacksRows || lacksDomains) return when(met, "infeasible");
    const values = new Map(met.variables.map(({ name, values }) => [name, values]));
    const variables = problem.variables.map((variable, k) => {
      const held = inLostTerms.has(k) ? values.get(variable.name) : undefined;
      return held ? { ...variable, lower: held, upper: held } : variable;
    });
    return when(this.solve({ ...problem, variables, isExcerpt: true }), "unbounded");
  }

  private solve(problem: Problem): SolveReport {
    const { monitor } = this;
    const { tolerance, threads } = this.settings;
    const settings = resolveSettings({ tolerance, threads, time_limit: Infinity, max_iterations: SIDE_ITERATIONS });
    const reading = { problem, settings, diagnostics: [], seconds: { read: 0, setup: 0 } };
    return solveOnce(reading, { file: problem.file }, { isCancelled: () => monitor.pollAlone() !== undefined });
  }
}
