import { entryCount, type LinearMap, type SparseMatrix } from "../model/matrix";
import { type AffinePart, flatSize, type Variable } from "../model/problem";
import { SparseBuilder } from "../model/sparse-matrix";
import { type Action, shifted } from "./actions/action";
import type { Arena } from "./heap";
import { ActionOperator, createAction, type Operator } from "./operator";

/** Up to this many entries and columns, a part costs less inside a shared sparse matrix than as a call of its own. */
const SMALL_PART = 32;

/** scale · map, on the columns of the flat vector from `offset` on. */
export interface Placed {
  offset: number;
  scale: number;
  map: LinearMap;
}

/** A selection such as x[7] has a column for every entry of x. Leaving out the empty ends makes it cost one. */
function withoutEmptyEnds(matrix: SparseMatrix, offset: number, scale: number): Placed {
  const { columnStart, cols } = matrix;
  const firstStartAbove = (bound: number): number => {
    let [low, high] = [0, cols + 1];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (columnStart[middle] > bound) high = middle;
      else low = middle + 1;
    }
    return low;
  };
  const end = firstStartAbove(columnStart[cols] - 1);
  const first = Math.min(end, firstStartAbove(0) - 1);
  if (2 * (end - first) > cols) return { offset, scale, map: matrix };
  const map = { ...matrix, cols: end - first, columnStart: columnStart.subarray(first, end + 1) };
  return { offset: offset + first, scale, map };
}

function isSmall({ map }: Placed): boolean {
  return map.cols <= SMALL_PART && entryCount(map) <= SMALL_PART;
}

function endOf({ offset, map }: Placed): number {
  return offset + map.cols;
}

function merged(run: Placed[], rows: number): Placed {
  const [{ offset }] = run;
  const builder = new SparseBuilder();
  for (const part of run) builder.addBlock(0, part.offset - offset, part.map, part.scale);
  return { offset, scale: 1, map: builder.build(rows, endOf(run[run.length - 1]) - offset) };
}

/** Joins each run of small parts that lie close together. */
function mergeSmallParts(parts: Placed[], rows: number): Placed[] {
  const runs: Placed[][] = [];
  parts.forEach((part, index) => {
    const gap = index > 0 && isSmall(part) && isSmall(parts[index - 1]) ? part.offset - endOf(parts[index - 1]) : -1;
    if (gap >= 0 && gap <= SMALL_PART) runs[runs.length - 1].push(part);
    else runs.push([part]);
  });
  return runs.map((run) => (run.length === 1 ? run[0] : merged(run, rows)));
}

class SideBySide implements Action {
  /** `shift` is in bytes. */
  constructor(private readonly parts: { shift: number; weight: number; action: Action }[]) {}

  add(scale: number, x: number, out: number): void {
    for (const { shift, weight, action } of this.parts) action.add(scale * weight, x + shift, out);
  }

  addTranspose(scale: number, y: number, out: number): void {
    for (const { shift, weight, action } of this.parts) action.addTranspose(scale * weight, y, out + shift);
  }

  addWithAbs(scale: number, x: number, out: number, sizes: number): void {
    for (const { shift, weight, action } of this.parts) action.addWithAbs(scale * weight, x + shift, out, sizes);
  }

  addTransposeWithAbs(scale: number, y: number, out: number, sizes: number): void {
    for (const { shift, weight, action } of this.parts) {
      action.addTransposeWithAbs(scale * weight, y, shifted(out, shift), sizes + shift);
    }
  }
}

/** Σ parts as one operator on the flat vector of all variables. It costs what the parts cost, whatever that length. */
export function createPartsOperator(
  parts: readonly AffinePart[],
  rows: number,
  variables: readonly Variable[],
  arena: Arena,
): Operator {
  return createPlacedOperator(placeParts(parts, variables), rows, flatSize(variables), arena);
}

export function placeParts(parts: readonly AffinePart[], variables: readonly Variable[]): Placed[] {
  return parts.map(({ variable, scale, map }) => ({ offset: variables[variable].offset, scale, map }));
}

export function createPlacedOperator(parts: readonly Placed[], rows: number, cols: number, arena: Arena): Operator {
  const placed = parts.map((part) =>
    part.map.kind === "sparse" ? withoutEmptyEnds(part.map, part.offset, part.scale) : part,
  );
  const actions = mergeSmallParts(placed, rows).map(({ offset, scale, map }) => ({
    shift: 8 * offset,
    weight: scale,
    action: createAction(map, arena),
  }));
  return new ActionOperator(rows, cols, new SideBySide(actions));
}
