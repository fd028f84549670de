import type { Arena } from "../../linalg/heap";
import { SplittingLoop } from "../splitting/loop";
import { PenaltyRule } from "../splitting/penalty-rule";
import { Polish } from "./polish";
import type { Anchor, Round, RoundEnding, RoundHooks } from "./round";
import { RoundBlocks } from "./round-blocks";
import type { Subproblem } from "./subproblem";

/** Relative to the Hessian's diagonal. */
export const NATURAL_RHO = 0.1;
const CHECK_INTERVAL = 5;
/** The face counts as found when fewer than this share of its entries came or went since the last check. */
const SETTLED_SHARE = 0.05;
/** A polish may always take about this many Newton steps, however little ADMM has cost. */
const POLISH_STEPS = 5;

/**
 * Solves one working set's least squares. ADMM runs throughout, and the polish beside it from the better of their two points,
 * for about as much work as ADMM has had. Neither disturbs the other, so each keeps its own guarantee of convergence.
 */
export class SplittingRound implements Round {
  readonly description: string;
  private readonly blocks: RoundBlocks;
  private readonly loop: SplittingLoop;
  private readonly polish: Polish | undefined;
  private readonly gradient: Float64Array;
  private readonly wasInside: Uint8Array;
  private polishCost = 0;

  constructor(
    readonly problem: Subproblem,
    rho: number,
    private readonly hooks: RoundHooks & { rhoChanged: (rho: number) => void },
    arena: Arena,
  ) {
    this.description = problem.hessian.plan.description;
    this.blocks = new RoundBlocks(problem, arena);
    const rule = new PenaltyRule({ base: problem.metric, naturalRho: NATURAL_RHO }, this.blocks.vectors, rho, arena);
    rule.onChange = hooks.rhoChanged;
    this.loop = new SplittingLoop(this.blocks, rule, arena);
    // With a group norm the objective is not quadratic on a face.
    this.polish = problem.tables.groups ? undefined : new Polish(problem, arena);
    this.gradient = arena.vector(problem.size);
    this.wasInside = new Uint8Array(problem.size);
  }

  get firstBlock(): Float64Array {
    return this.blocks.vectors.image;
  }

  get rho(): number {
    return this.loop.rule.rho;
  }

  solve({ x, gradient, objective }: Anchor, target: number, iterations: number, isGaining: boolean): RoundEnding {
    this.problem.anchorAt(x, gradient, objective);
    return (isGaining ? this.refine(target) : undefined) ?? this.iterate(target, iterations);
  }

  /** From an anchor that an earlier polish left on the right face: usually one solve with the factor at hand. */
  private refine(target: number): RoundEnding | undefined {
    const { polish, problem } = this;
    if (!polish) return undefined;
    polish.startFrom(
      problem.anchor,
      problem.anchorGradient,
      problem.anchorValue + problem.shrinkage.value(problem.anchor),
    );
    const done = polish.run(target, POLISH_STEPS * problem.hessian.solverCost(problem.size));
    return done ? { point: polish.point, reason: "polished" } : undefined;
  }

  private iterate(target: number, iterations: number): RoundEnding {
    const { loop, blocks, problem, hooks, gradient, polish } = this;
    const z = blocks.vectors.copy;
    loop.start(blocks.load());
    this.surveyFace(z);
    if (polish) polish.value = Infinity;
    for (let iteration = 1; ; iteration++) {
      loop.step();
      const stop = hooks.monitor.step(loop.primalResidual, loop.dualResidual, blocks.objective());
      hooks.record(z);
      if (stop) return { point: z, reason: stop };
      if (iteration % CHECK_INTERVAL !== 0) continue;

      const value = problem.evaluate(z, gradient);
      if (problem.violation(z, gradient) <= target) return { point: z, reason: "converged" };
      if (polish && this.tryPolish(polish, value, target)) return { point: polish.point, reason: "polished" };
      if (iteration >= iterations || problem.hessian.isExhausted)
        return { point: polish && polish.value < value ? polish.point : z, reason: "budget" };
    }
  }

  private tryPolish(polish: Polish, value: number, target: number): boolean {
    const { hessian } = this.problem;
    const z = this.blocks.vectors.copy;
    const { size, changes } = this.surveyFace(z);
    const stepCost = hessian.solverCost(size);
    const credit = hessian.spent - 2 * this.polishCost;
    const isSettled = changes <= SETTLED_SHARE * size + 1;
    if (credit < (isSettled ? 1 : 2 * POLISH_STEPS) * stepCost) return false;
    if (value < polish.value) polish.startFrom(z, this.gradient, value);
    const before = hessian.spent;
    const done = polish.run(target, Math.max(credit, POLISH_STEPS * stepCost));
    this.polishCost += hessian.spent - before;
    return done;
  }

  /** How many entries are inside a piece of the shrinkage, and for how many that has changed since the last survey. */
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
