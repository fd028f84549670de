import { addBlocks, type Block } from "../../model/algebra/add-blocks";
import { compose } from "../../model/algebra/compose";
import { identityMultiple } from "../../model/algebra/sparse-patterns";
import { entryCount, forEachEntry, identity, type LinearMap } from "../../model/matrix";
import { type Affine, type AffinePart, type Shape, sizeOf } from "../../model/problem";
import { PLAIN_WORKSPACE } from "../plain-workspace";

/** Adds up linear images of affine expressions. A map that is only multiplied by a number is shared, not copied. */
export class AffineSum {
  private readonly blocks = new Map<number, Block[]>();

  /** It adds to the constant in place. */
  constructor(
    private readonly shape: Shape,
    private readonly constant: Float64Array = new Float64Array(sizeOf(shape)),
  ) {}

  addPart({ variable, scale, map }: AffinePart): this {
    if (entryCount(map) === 0) return this;
    const blocks = this.blocks.get(variable) ?? [];
    this.blocks.set(variable, blocks);
    blocks.push({ scale, map, row: 0 });
    return this;
  }

  /** Adds scale · map · inner. */
  addImage(scale: number, map: LinearMap, inner: Affine): this {
    if (entryCount(map) === 0) return this;
    const multiple = map.kind === "sparse" ? identityMultiple(map) : undefined;
    if (multiple !== undefined) return this.addImage(scale * multiple, identity(map.rows), inner);
    if (inner.constant.some((entry) => entry !== 0))
      forEachEntry(map, (i, j, value) => (this.constant[i] += scale * value * inner.constant[j]));
    for (const part of inner.parts)
      this.addPart({ ...part, scale: scale * part.scale, map: compose(map, part.map, PLAIN_WORKSPACE) });
    return this;
  }

  total(): Affine {
    const { shape, constant } = this;
    const parts = [...this.blocks]
      .sort(([first], [second]) => first - second)
      .map(([variable, blocks]) => {
        const { scale, map } = addBlocks(blocks, constant.length, blocks[0].map.cols, PLAIN_WORKSPACE);
        return { variable, scale, map };
      });
    return { shape, parts, constant };
  }
}
