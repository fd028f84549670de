import { iterateProx } from "../../atoms/convex-function";
import type { Arena } from "../../linalg/heap";
import { fill, scaleInto } from "../../linalg/vector";
import { createCandidate } from "../../reduce/candidate";
import type { Candidate, SplitCandidate } from "../../reduce/composite";
import type { SplitVectors, TwoBlocks } from "../splitting/two-blocks";
import type { Copies, CopyBlock } from "./copies";
import type { FirstBlock } from "./first-block";
import { createLinearStep } from "./linear-step";
import type { Equations } from "./normal-equations";
import { createProxStep } from "./prox-step";

/** Any model as two blocks: x with the quadratics, and a copy of the argument of every other function and set. */
export class GeneralBlocks implements TwoBlocks {
  readonly vectors: SplitVectors;
  readonly cost: TwoBlocks["cost"];
  readonly firstBlock: FirstBlock;
  readonly x: Float64Array;
  private readonly point: SplitCandidate;
  private readonly constraintBlocks: CopyBlock[];
  private readonly coupledBlocks: CopyBlock[];
  private balanced: Float64Array | undefined;

  /** There are equations unless x keeps its own functions. */
  constructor(
    private readonly copies: Copies,
    equations: Equations | undefined,
    private readonly arena: Arena,
  ) {
    const { model, blocks, vectors } = copies;
    this.vectors = vectors;
    this.constraintBlocks = blocks.filter(({ role }) => role === "equation" || role === "inequality");
    this.coupledBlocks = blocks.filter(({ role }) => role === "coupled");
    const point = createCandidate(model, arena);
    this.x = point.x;
    this.point = {
      ...point,
      // A copy is where the own function's zeros and bounds are exact.
      x: equations ? vectors.copy.subarray(0, this.x.length) : this.x,
      copies: this.coupledBlocks.map(({ copy }) => copy),
    };
    this.firstBlock = equations
      ? createLinearStep(copies, equations, this.x, arena)
      : createProxStep(copies, this.x, arena);
    this.cost = this.firstBlock.cost;
  }

  /**
   * Sets the images from a point, or from the variables' starts, and returns the multipliers to start from. A point has
   * none for the variables' own copies, which keep what is in the target.
   */
  load(from?: Candidate): Float64Array {
    const { model, blocks } = this.copies;
    if (from) this.x.set(from.x);
    this.findImages();
    if (!from) return this.vectors.target;
    this.coupledBlocks.forEach(({ target }, k) => target.set(from.subgradients[k]));
    this.constraintBlocks.forEach(({ target }, k) => {
      const { offset } = model.problem.constraints[k];
      scaleInto(-1, from.y.subarray(offset, offset + target.length), target);
    });
    for (const block of blocks) if (block.role === "smooth") block.function.smooth?.gradient(block.image, block.target);
    return this.vectors.target;
  }

  /** The point of the last iteration, given its multipliers in the target. It is valid until the next one. */
  candidate(): SplitCandidate {
    const { y, subgradients } = this.point;
    const { constraints } = this.copies.model.problem;
    this.coupledBlocks.forEach(({ target }, k) => scaleInto(1, target, subgradients[k]));
    this.constraintBlocks.forEach(({ target }, k) => y.set(target, constraints[k].offset));
    scaleInto(-1, y, y);
    return this.point;
  }

  /**
   * The same with multipliers that are mended to fit. Large penalties magnify the rounding in x, and leave noise in the
   * multipliers of held entries that no further iteration removes. Mending works in small differences, and so can.
   */
  balancedCandidate(): SplitCandidate {
    if (!this.firstBlock.balance) return this.candidate();
    const x = (this.balanced ??= this.arena.vector(this.x.length));
    scaleInto(1, this.point.x, x);
    this.firstBlock.balance(x);
    for (const { role, copy, offset } of this.copies.blocks) if (role === "own") scaleInto(1, copy, x.subarray(offset));
    return { ...this.candidate(), x };
  }

  adoptPenalties(): void {
    this.firstBlock.adoptPenalties();
  }

  updateImage(): void {
    this.firstBlock.update();
    this.findImages();
  }

  updateCopy(): void {
    for (const { function: copied, state, step, copy } of this.copies.blocks) {
      if (copied.proxEntrywise) copied.proxEntrywise(state, step, copy);
      else if (copied.byGroups) copied.byGroups.prox(state, step, copy);
      else iterateProx(copied, state, step[0], copy);
    }
  }

  private findImages(): void {
    for (const { operator, constant, image } of this.copies.blocks) {
      if (constant) scaleInto(1, constant, image);
      else fill(0, image);
      operator.addTo(1, this.x, image);
    }
  }
}
