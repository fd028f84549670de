import { entryCount, type KroneckerMap, type Matrix } from "../../model/matrix";
import { address, type Arena } from "../heap";
import { kernels } from "../runtime";
import { type Action, type MatrixAction, NO_OUTPUT, shifted } from "./action";
import { matrixAction } from "./matrix-action";

const FEW_COLUMNS = 16;

function magnitudesOf(matrix: Matrix, arena: Arena): Matrix {
  if (matrix.kind === "identity") return matrix;
  const values = arena.vector(matrix.values.length);
  kernels().addAbs(values.length, 1, address(arena.adopt(matrix.values)), address(values));
  return { ...matrix, values };
}

/** X ↦ left · X · right, one factor at a time. */
export class KroneckerAction implements Action {
  private readonly left: MatrixAction;
  private readonly right: MatrixAction;
  /** Whether (left · X) · right is the cheaper order. The transpose then goes back through the same middle shape. */
  private readonly leftFirst: boolean;
  private readonly middleSize: number;
  private readonly middle: number;
  /** The map of the magnitudes and room for its argument, made when first needed. */
  private absolute?: { action: Action; argument: number };

  constructor(
    private readonly map: KroneckerMap,
    private readonly arena: Arena,
  ) {
    const { left, right } = map;
    this.left = matrixAction(left, arena);
    this.right = matrixAction(right, arena);
    this.leftFirst =
      entryCount(left) * right.rows + left.rows * entryCount(right) <=
      left.cols * entryCount(right) + entryCount(left) * right.cols;
    const oneSided = left.kind === "identity" || right.kind === "identity";
    this.middleSize = oneSided ? 0 : this.leftFirst ? left.rows * right.rows : left.cols * right.cols;
    this.middle = address(arena.vector(this.middleSize));
  }

  add(scale: number, x: number, out: number): void {
    this.apply(false, scale, x, out);
  }

  addTranspose(scale: number, y: number, out: number): void {
    this.apply(true, scale, y, out);
  }

  addWithAbs(scale: number, x: number, out: number, sizes: number): void {
    if (this.isFewColumns) return this.byColumns(false, scale, x, out, sizes);
    if (out !== NO_OUTPUT) this.add(scale, x, out);
    const { action, argument } = this.magnitudes(x, this.map.cols);
    action.add(Math.abs(scale), argument, sizes);
  }

  addTransposeWithAbs(scale: number, y: number, out: number, sizes: number): void {
    if (this.isFewColumns) return this.byColumns(true, scale, y, out, sizes);
    if (out !== NO_OUTPUT) this.addTranspose(scale, y, out);
    const { action, argument } = this.magnitudes(y, this.map.rows);
    action.addTranspose(Math.abs(scale), argument, sizes);
  }

  /** Then passes over the left factor cost less than the fresh memory for its magnitudes would. */
  private get isFewColumns(): boolean {
    return this.map.right.kind === "identity" && this.map.right.cols <= FEW_COLUMNS;
  }

  private byColumns(transpose: boolean, scale: number, x: number, out: number, sizes: number): void {
    const { left, right } = this.map;
    for (let k = 0; k < right.cols; k++) {
      const [ofColumns, ofRows] = [8 * k * left.cols, 8 * k * left.rows];
      if (transpose) this.left.addTransposeWithAbs(scale, x + ofRows, shifted(out, ofColumns), sizes + ofColumns);
      else this.left.addWithAbs(scale, x + ofColumns, shifted(out, ofRows), sizes + ofRows);
    }
  }

  private apply(transpose: boolean, scale: number, x: number, out: number): void {
    const { left, right } = this.map;
    const height = transpose ? left.rows : left.cols;
    const width = transpose ? right.cols : right.rows;
    if (right.kind === "identity") return this.left.addFromLeft(transpose, width, scale, x, out);
    if (left.kind === "identity") return this.right.addFromRight(transpose, height, scale, x, out);
    kernels().fillWith(this.middleSize, 0, this.middle);
    if (this.leftFirst !== transpose) {
      this.left.addFromLeft(transpose, width, 1, x, this.middle);
      this.right.addFromRight(transpose, transpose ? left.cols : left.rows, scale, this.middle, out);
    } else {
      this.right.addFromRight(transpose, height, 1, x, this.middle);
      this.left.addFromLeft(transpose, transpose ? right.rows : right.cols, scale, this.middle, out);
    }
  }

  private magnitudes(vector: number, length: number): { action: Action; argument: number } {
    const { map, arena } = this;
    this.absolute ??= {
      action: new KroneckerAction(
        { ...map, left: magnitudesOf(map.left, arena), right: magnitudesOf(map.right, arena) },
        arena,
      ),
      argument: address(arena.vector(Math.max(map.rows, map.cols))),
    };
    kernels().fillWith(length, 0, this.absolute.argument);
    kernels().addAbs(length, 1, vector, this.absolute.argument);
    return this.absolute;
  }
}
