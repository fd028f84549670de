import { addBlocksAsMatrix } from "../../model/algebra/add-blocks";
import type { Shape } from "../../model/problem";
import type { Budget } from "../budget";
import { Fault } from "../finding";
import type { Span } from "../syntax/tree";
import { countOf, describeShape } from "../wording";
import { placeParts } from "./linear";
import {
  asLinear,
  checkedConstant,
  checkExpressionSize,
  colsOf,
  type Constant,
  type Linear,
  matrixOf,
  type Part,
  rowsOf,
  shapeOf,
  type Value,
} from "./value";

export interface Cell {
  value: Value;
  span: Span;
}

interface Placed<Kind extends Value> {
  value: Kind;
  row: number;
  column: number;
}

function layOut(grid: Cell[][]): { placed: Placed<Value>[]; rows: number; cols: number } {
  const placed: Placed<Value>[] = [];
  let row = 0;
  let cols: number | undefined;
  for (const cells of grid) {
    const first = cells[0].value;
    let column = 0;
    for (const { value, span } of cells) {
      if (rowsOf(value) !== rowsOf(first)) {
        const message = `Cannot put ${describeShape(value.shape)} beside ${describeShape(first.shape)}: their heights differ. A semicolon stacks them.`;
        throw new Fault("shape-mismatch", message, { span });
      }
      placed.push({ value, row, column });
      column += colsOf(value);
    }
    if (cols !== undefined && column !== cols) {
      const span = { start: cells[0].span.start, end: cells[cells.length - 1].span.end };
      throw new Fault("shape-mismatch", `This row has ${countOf(column, "column")}, but the first has ${cols}.`, {
        span,
      });
    }
    cols = column;
    row += rowsOf(first);
  }
  return { placed, rows: row, cols: cols ?? 0 };
}

function joinConstants(placed: Placed<Constant>[], rows: number, cols: number, budget: Budget): Constant {
  const blocks = placed.map(({ value, row, column }) => {
    const columns = colsOf(value) === 1 ? [column] : budget.indices(colsOf(value)).map((_, j) => column + j);
    return { scale: 1, map: matrixOf(value, budget), row, columns };
  });
  return checkedConstant(addBlocksAsMatrix(blocks, rows, cols, budget), true);
}

function joinExpressions(placed: Placed<Value>[], shape: Shape, budget: Budget): Linear {
  const size = checkExpressionSize(shape);
  const constant = budget.vector(size);
  const parts: Part[] = [];
  for (const { value, row, column } of placed) {
    const [linear, height] = [asLinear(value, budget), rowsOf(value)];
    const positionOf = (k: number): number =>
      row + (k % height) + (column + Math.floor(k / height)) * rowsOf({ shape });
    linear.constant?.forEach((entry, k) => (constant[positionOf(k)] = entry));
    budget.reserveParts(linear.parts.length);
    for (const part of placeParts(linear, positionOf, size, budget)) parts.push(part);
  }
  return { kind: "linear", shape, parts, constant };
}

/** A block matrix: the cells of a row stand side by side, and the rows are stacked. */
export function concatenate(grid: Cell[][], budget: Budget): Value {
  const { placed, rows, cols } = layOut(grid);
  checkExpressionSize([Math.max(rows, cols)]);
  if (placed.every((cell): cell is Placed<Constant> => cell.value.kind === "constant")) {
    return joinConstants(placed, rows, cols, budget);
  }
  return joinExpressions(placed, shapeOf(rows, cols), budget);
}
