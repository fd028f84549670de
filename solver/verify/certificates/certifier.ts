import { atomOf } from "../../atoms/atoms";
import { haveCrossed } from "../../linalg/generated/passes";
import { normInf } from "../../linalg/vector";
import { totalEntryCount } from "../../model/matrix";
import { type Constraint, flatSize, type Problem, type Term, type Variable } from "../../model/problem";
import { copyCandidate } from "../../reduce/candidate";
import type { Candidate, Composite } from "../../reduce/composite";
import type { Run } from "../../methods/method";
import type { Certified, Certifier } from "../verdict";
import { type Effort, effortOf } from "./auxiliary";
import { completed } from "./farkas";
import { decideFeasibility, type Feasibility } from "./feasibility";
import { RaySearch } from "./ray";
import { draftSystem, systemOf } from "./system";

/** Setting up a side computation costs some hundreds of products with the data, so a large model waits longer. */
const FIRST_LOOK = { small: 16, large: 256 };
const LARGE_MODEL_ENTRIES = 200_000;
/** While the iterations double, a residual that keeps this share is stuck or slow, and an x that grows this much runs away. */
const STUCK = 0.8;
const SLOW = 0.4;
const RUNNING_AWAY = 1.3;
/** A side computation may cost a fixed amount, and this much for each entry of the data and iteration so far. */
const FREE_FLOPS = 1e9;
const FLOPS_PER_ENTRY = 20;

type Investigated = Omit<Run, "certifier">;

export function createCertifier(model: Composite, run: Investigated): Certifier {
  return new StallInvestigator(model.problem, run);
}

/** The iterates only raise the suspicion. The certificates come from side computations, checked on the original data. */
class StallInvestigator implements Certifier {
  private readonly entries: number;
  private readonly hasCrossedBounds: boolean;
  private nextLook: number;
  private last: { x: Float64Array; y: Float64Array; primal: number; dual: number; length: number } | undefined;
  private feasibility: Feasibility | undefined;
  /** Of the entries that the proof has multipliers for. */
  private firstRow = 0;
  private rays: RaySearch | undefined;

  constructor(
    private readonly problem: Problem,
    private readonly run: Investigated,
  ) {
    const { variables, constraints, objective } = problem;
    const parts = [...constraints, ...objective.terms.map(({ argument }) => argument)].flatMap((item) => item.parts);
    this.entries = flatSize(variables) + totalEntryCount(parts);
    this.nextLook = this.entries < LARGE_MODEL_ENTRIES ? FIRST_LOOK.small : FIRST_LOOK.large;
    this.hasCrossedBounds = [...variables, ...constraints].some(hasCrossedBounds);
  }

  check(candidate: Candidate): Certified | undefined {
    const { monitor, settings } = this.run;
    if (this.hasCrossedBounds) return this.settle(candidate);
    if (monitor.iterations < this.nextLook) return undefined;
    this.nextLook = 2 * monitor.iterations;
    const { last } = this;
    const { primal, dual, gap } = this.run.verify(candidate);
    const now = {
      x: candidate.x.slice(),
      y: candidate.y.slice(),
      length: normInf(candidate.x),
      primal,
      dual: Math.max(dual, gap),
    };
    const keeps = (kind: "primal" | "dual", share: number): boolean =>
      last !== undefined && now[kind] > settings.tolerance && now[kind] > share * last[kind];
    const isRunningAway = last && now.length > RUNNING_AWAY * last.length && keeps("dual", SLOW);
    const flops = FREE_FLOPS + FLOPS_PER_ENTRY * this.entries * monitor.iterations;
    const effort = effortOf(monitor, flops);
    const certified =
      (keeps("primal", STUCK) ? this.proveInfeasible(candidate, effort) : undefined) ??
      (isRunningAway || keeps("dual", STUCK) ? this.followRay(candidate, effort) : undefined);
    this.last = now;
    return certified;
  }

  settle(candidate: Candidate): Certified | undefined {
    if (this.hasCrossedBounds) return { status: "infeasible", farkas: new Float64Array(candidate.y.length) };
    return this.proveInfeasible(candidate, effortOf(this.run.monitor)) ?? this.findRay(candidate);
  }

  findRay(candidate: Candidate): Certified | undefined {
    return this.followRay(candidate, effortOf(this.run.monitor));
  }

  private proveInfeasible({ y }: Candidate, effort: Effort): Certified | undefined {
    const { problem, last } = this;
    if (!this.feasibility) {
      const draft = draftSystem(problem);
      const system = systemOf(draft);
      const drift = completed(
        system,
        y.map((value, i) => value - (last?.y[i] ?? 0)),
      );
      this.feasibility = decideFeasibility(system, effort, drift);
      if (this.feasibility?.kind === "feasible") draft.mirrors.unfoldPoint(this.feasibility.x);
      this.firstRow = system.matrix.cols;
    }
    if (this.feasibility?.kind !== "infeasible") return undefined;
    return {
      status: "infeasible",
      farkas: this.feasibility.proof.multipliers.slice(this.firstRow, this.firstRow + y.length),
    };
  }

  /** A ray alone proves nothing, since an infeasible model can have one too. */
  private followRay(candidate: Candidate, effort: Effort): Certified | undefined {
    const { problem, last } = this;
    if (!canFall(problem) || this.rays?.isRuledOut) return undefined;
    const drift = candidate.x.map((value, j) => value - (last?.x[j] ?? 0));
    const ray = (this.rays ??= new RaySearch(problem)).find(drift, effort);
    if (!ray) return undefined;
    const infeasible = this.proveInfeasible(candidate, effort);
    if (infeasible || this.feasibility?.kind !== "feasible") return infeasible;

    // The side computation's point is the smaller, but may lie on the edge of a term's domain.
    const point = copyCandidate(candidate, this.run.arena);
    point.y.fill(0);
    const isFeasible = (x: Float64Array): boolean => {
      point.x.set(x.subarray(0, point.x.length));
      const { primal, objective } = this.run.verify(point);
      return primal <= this.run.settings.tolerance && Number.isFinite(objective);
    };
    return [this.feasibility.x, candidate.x].some(isFeasible) ? { status: "unbounded", ray, point } : undefined;
  }
}

/** The entries of a symmetric matrix must also meet their mirrors' bounds. */
function hasCrossedBounds(item: Variable | Constraint): boolean {
  const { lower, upper, shape } = item;
  const order = "symmetric" in item && item.symmetric ? (shape[0] ?? 1) : 0;
  return haveCrossed(lower, upper, order);
}

function canFall({ objective: { linear, terms } }: Problem): boolean {
  const isBoundedBelow = ({ function: call }: Term): boolean =>
    atomOf(call).sign(call, ["unknown"]) ===
    (atomOf(call).curvature(call) === "convex" ? "nonnegative" : "nonpositive");
  return linear.some((cost) => cost !== 0) || !terms.every(isBoundedBelow);
}
