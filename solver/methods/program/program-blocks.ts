import { basePenalties } from "../../linalg/generated/passes";
import type { Arena } from "../../linalg/heap";
import { addProducts, axpy, clamp, multiplyEntries, scaleInto } from "../../linalg/vector";
import type { ScaledProgram } from "../../reduce/scaling/scaled-program";
import type { SystemCost } from "../../systems/linear-system";
import { PenaltyRule, type Stretch } from "../splitting/penalty-rule";
import { createVectors, mapVectors, type SplitVectors, type TwoBlocks } from "../splitting/two-blocks";
import type { ProgramSystem } from "./program-system";

const NATURAL_RHO = 0.1;
/** An entry with no bounds needs no penalty, but this much keeps the system quasi-definite. */
const UNBOUNDED_SHARE = 1e-5;
/** Two-block ADMM converges for α / ρ below the golden ratio. */
const LARGEST_STEP_RATIO = 1.6;

/** A program as two blocks: h = (x, Ax) carries the objective and the rows' equations, and its copy all the bounds. */
export class ProgramBlocks implements TwoBlocks {
  readonly vectors: SplitVectors;
  readonly cost: SystemCost;
  readonly rule: PenaltyRule;
  private readonly ofVariables: SplitVectors;
  private readonly ofRows: SplitVectors;

  constructor(
    private readonly program: ScaledProgram,
    readonly system: ProgramSystem,
    { rho, alpha }: Record<"rho" | "alpha", number | "auto">,
    arena: Arena,
  ) {
    const { size, entries, lower, upper } = program;
    const { cost, spread } = system.plan;
    this.cost = cost;
    this.vectors = createVectors(entries, arena);
    this.ofVariables = mapVectors((name) => this.vectors[name].subarray(0, size));
    this.ofRows = mapVectors((name) => this.vectors[name].subarray(size));
    const base = arena.vector(entries);
    const runs = new Int32Array(entries + 1);
    const length = basePenalties(lower, upper, spread, UNBOUNDED_SHARE, base, runs);
    const stretches = Array.from({ length }, (_, k): Stretch => ({ offset: runs[2 * k], size: runs[2 * k + 1] }));
    const leastRho = alpha === "auto" ? 0 : alpha / LARGEST_STEP_RATIO;
    const layout = { base, naturalRho: NATURAL_RHO, leastRho, weighted: { stretches, spread } };
    this.rule = new PenaltyRule(layout, this.vectors, rho === "auto" ? NATURAL_RHO : rho, arena);
  }

  adoptPenalties(): void {
    this.system.setPenalties(this.vectors.penalty);
  }

  /** A row's image is its target plus ν / penalty, which spares a product with A. */
  updateImage(): void {
    const { ofVariables: variables, ofRows: rows } = this;
    multiplyEntries(variables.penalty, variables.target, variables.image);
    axpy(-1, this.program.linear, variables.image);
    scaleInto(1, rows.target, rows.image);
    this.system.solve(this.vectors.image);
    addProducts(1, rows.step, rows.image, rows.target);
    scaleInto(1, rows.target, rows.image);
  }

  updateCopy(): void {
    clamp(this.vectors.state, this.program.lower, this.program.upper, this.vectors.copy);
  }
}
