import type { Arena } from "../../linalg/heap";
import type { Monitor, Stop } from "../monitor/monitor";
import { Polish } from "./polish";
import { RhoRule } from "./rho-rule";
import { Splitting } from "./splitting";
import type { Subproblem } from "./subproblem";

const CHECK_INTERVAL = 5;
/** The face counts as found when fewer than this share of its entries came or went since the last check. */
const SETTLED_SHARE = 0.05;
/** A polish may always take about this many Newton steps, however little ADMM has cost. */
const POLISH_STEPS = 5;

export interface RoundEnding {
  point: Float64Array;
  reason: "converged" | "polished" | "budget" | Stop;
}

export interface RoundHooks {
  monitor: Monitor;
  /** Called after each iteration. */
  record(round: RoundSolver): void;
  rhoChanged(rho: number): void;
}

/**
 * Solves one working set's problem. ADMM runs throughout, and the polish beside it from the better of their two points,
 * for about as much work as ADMM has had. Neither disturbs the other, so each keeps its own guarantee of convergence.
 */
export class RoundSolver {
  readonly splitting: Splitting;
  private readonly polish: Polish | undefined;
  private readonly rhoRule: RhoRule;
  private readonly gradient: Float64Array;
  private readonly wasInside: Uint8Array;
  private polishCost = 0;

  constructor(
    readonly problem: Subproblem,
    rho: number,
    private readonly hooks: RoundHooks,
    arena: Arena,
  ) {
    this.splitting = new Splitting(problem, rho, arena);
    // With a group norm the objective is not quadratic on a face.
    this.polish = problem.tables.groups ? undefined : new Polish(problem, arena);
    this.rhoRule = new RhoRule(problem.metric, arena);
    this.gradient = arena.vector(problem.size);
    this.wasInside = new Uint8Array(problem.size);
  }

  dispose(): void {
    this.splitting.dispose();
    this.polish?.dispose();
  }

  /** From an anchor that an earlier polish left on the right face: usually one solve with the factor at hand. */
  refine(target: number): RoundEnding | undefined {
    const { polish, problem, hooks } = this;
    if (!polish) return undefined;
    polish.startFrom(
      problem.anchor,
      problem.anchorGradient,
      problem.anchorValue + problem.penalty.value(problem.anchor),
    );
    const done = polish.run(target, POLISH_STEPS * problem.hessian.solverCost(problem.size), () =>
      hooks.monitor.poll(),
    );
    return done ? { point: polish.point, reason: "polished" } : undefined;
  }

  solve(target: number, iterations: number): RoundEnding {
    const { splitting, problem, hooks, gradient, polish } = this;
    const { z } = splitting;
    splitting.restart();
    this.rhoRule.restart(splitting);
    this.surveyFace(z);
    if (polish) polish.value = Infinity;
    for (let iteration = 1; ; iteration++) {
      splitting.iterate();
      const stop = hooks.monitor.step(splitting.primal, splitting.dual, splitting.objective);
      hooks.record(this);
      if (stop) return { point: z, reason: stop };
      if (iteration % CHECK_INTERVAL !== 0) continue;

      const value = problem.evaluate(z, gradient);
      if (problem.violation(z, gradient) <= target) return { point: z, reason: "converged" };
      if (polish && this.tryPolish(polish, value, target)) return { point: polish.point, reason: "polished" };
      if (iteration >= iterations || problem.hessian.isExhausted)
        return { point: polish && polish.value < value ? polish.point : z, reason: "budget" };
      const rho = this.rhoRule.propose(splitting, iteration);
      if (rho === undefined) continue;
      splitting.setRho(rho);
      hooks.rhoChanged(rho);
    }
  }

  private tryPolish(polish: Polish, value: number, target: number): boolean {
    const { hessian } = this.problem;
    const { z } = this.splitting;
    const { size, changes } = this.surveyFace(z);
    const stepCost = hessian.solverCost(size);
    const credit = hessian.spent - 2 * this.polishCost;
    const isSettled = changes <= SETTLED_SHARE * size + 1;
    if (credit < (isSettled ? 1 : 2 * POLISH_STEPS) * stepCost) return false;
    if (value < polish.value) polish.startFrom(z, this.gradient, value);
    const before = hessian.spent;
    const done = polish.run(target, Math.max(credit, POLISH_STEPS * stepCost), () => this.hooks.monitor.poll());
    this.polishCost += hessian.spent - before;
    return done;
  }

  /** How many entries are inside a piece of the penalty, and for how many that has changed since the last survey. */
  private surveyFace(point: Float64Array): { size: number; changes: number } {
    const { optimality } = this.problem;
    optimality.findSlopes(point);
    let size = 0;
    let changes = 0;
    for (let k = 0; k < point.length; k++) {
      const inside = Number(optimality.below[k] === optimality.above[k]);
      size += inside;
      changes += inside ^ this.wasInside[k];
      this.wasInside[k] = inside;
    }
    return { size, changes };
  }
}
