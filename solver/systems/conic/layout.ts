import type { Metric, Side } from "../../cones/barrier";
import { metricKindOf } from "../../cones/create-barrier";
import { countConeRows, listConeEntries, listNeighbours, markLeadingMultipliers } from "../../linalg/generated/passes";
import { type Bounds, type Cone, coneSize, type PlacedCone } from "../../model/cone";
import type { SparseMatrix } from "../../model/matrix";
import { storageOf, transposeSparse } from "../../model/sparse-matrix";

export const NONE = -1;

/** What of a program decides its Newton equations. The bounds and the cones are on the entries (x, Ax). */
export interface ConicMatrices extends Bounds {
  hessian: SparseMatrix;
  matrix: SparseMatrix;
  cones: PlacedCone[];
}

/** Cones of one kind and size that the same side leads. */
export interface ConeGroup {
  cones: Cone[];
  width: number;
  kind: Metric["kind"];
  leader: Side;
  /** Where its entries start and end among those of all cones, and the index of its first cone. */
  start: number;
  end: number;
  firstCone: number;
}

/**
 * How a program's cones take part in its Newton equations. Usually the slack leads: its step follows from those of the
 * variables in its rows. But where a cone's rows are only multiples of variables that are in no other cone, the
 * multiplier leads: its step follows from those of the duals of the other rows that hold these variables, and the
 * variables leave the system. Either way, Δleader = offset + links · (the step of the neighbours).
 */
export interface ConeLayout {
  groups: ConeGroup[];
  /** For each entry of the cones, group by group: its row, as one of the entries (x, Ax). */
  entry: Int32Array;
  /** Where the multiplier leads, the variable that the row is a multiple of, or else NONE; and that multiple. */
  variable: Int32Array;
  coefficient: Float64Array;
  /** The share of the variable's slope that falls to the multiplier's entry. */
  share: Float64Array;
  /** From the entries (x, Ax) to those of the cones. */
  links: SparseMatrix;
  neighbours: Neighbours;
}

/** Cone k's are those from `first[k]` up to `first[k + 1]`. Each is a column of `links`, with the stretch that is in the cone. */
export interface Neighbours {
  first: Int32Array;
  column: Int32Array;
  from: Int32Array;
  to: Int32Array;
}

export function layOutCones(program: ConicMatrices): ConeLayout {
  const { matrix, hessian, lower, upper, cones } = program;
  const [byColumns, byRows] = [storageOf(matrix), storageOf(transposeSparse(matrix))];
  const [tops, widths, orders] = [0, 1, 2].map(() => new Int32Array(cones.length));
  cones.forEach(({ first, cone }, k) => {
    tops[k] = first - matrix.cols;
    widths[k] = coneSize(cone);
    if (cone.kind === "semidefinite") orders[k] = cone.order;
  });
  const [counts, leads] = [new Int32Array(matrix.cols), new Uint8Array(cones.length)];
  countConeRows(tops, widths, byRows[0], byRows[1], hessian.columnStart, lower, upper, counts);
  const seenBy = new Int32Array(matrix.rows);
  markLeadingMultipliers(tops, widths, orders, counts, matrix.columnStart, matrix.rowIndex, ...byRows, seenBy, leads);
  const { groups, sequence } = groupCones(cones, leads);

  const size = groups.at(-1)?.end ?? 0;
  const [entry, coneOf, variable] = [0, 1, 2].map(() => new Int32Array(size));
  const [coefficient, share] = [new Float64Array(size), new Float64Array(size)];
  // An entry of the matrix can be a link of its row's cone, and of two entries of the cone that its variable is in.
  const most = (leads.includes(1) ? 3 : 1) * matrix.values.length;
  const listed = {
    columnStart: new Int32Array(size + 1),
    rowIndex: new Int32Array(most),
    values: new Float64Array(most),
  };
  const transposed: SparseMatrix = { kind: "sparse", rows: lower.length, cols: size, ...listed };
  const outputs = [entry, coneOf, variable, coefficient, share, ...storageOf(transposed)] as const;
  listConeEntries(sequence, tops, widths, orders, leads, ...byColumns, ...byRows, ...outputs);
  const links = transposeSparse(transposed);
  return { groups, entry, variable, coefficient, share, links, neighbours: neighboursOf(links, coneOf, cones.length) };
}

/** `sequence` lists the cones group by group. */
function groupCones(placed: PlacedCone[], leads: Uint8Array): { groups: ConeGroup[]; sequence: Int32Array } {
  const byKey = new Map<string, { leader: Side; cones: Cone[]; members: number[] }>();
  for (let k = 0; k < placed.length;) {
    const [{ cone }, lead] = [placed[k], leads[k]];
    const leader = lead ? "multiplier" : "slack";
    const key = `${cone.kind}${coneSize(cone)}${leader}`;
    const group = byKey.get(key) ?? { leader, cones: [], members: [] };
    byKey.set(key, group);
    for (; k < placed.length && placed[k].cone === cone && leads[k] === lead; k++) {
      group.cones.push(cone);
      group.members.push(k);
    }
  }
  const sequence = new Int32Array(placed.length);
  let [end, count] = [0, 0];
  const groups = [...byKey.values()].map(({ leader, cones, members }) => {
    const [width, start, firstCone] = [coneSize(cones[0]), end, count];
    sequence.set(members, count);
    count += cones.length;
    end += width * cones.length;
    return { cones, width, kind: metricKindOf(cones[0]), leader, start, end, firstCone };
  });
  return { groups, sequence };
}

function neighboursOf({ columnStart, rowIndex }: SparseMatrix, coneOf: Int32Array, count: number): Neighbours {
  const first = new Int32Array(count + 2);
  const lists = [0, 1, 2].map(() => new Int32Array(rowIndex.length));
  listNeighbours(columnStart, rowIndex, coneOf, first, lists[0], lists[1], lists[2]);
  const [column, from, to] = lists.map((list) => list.subarray(0, first[count]));
  return { first, column, from, to };
}

/** Of a cone's own unknowns in the matrix: they are like variables where the multiplier leads, and else like rows. */
export function signOf({ leader }: ConeGroup): number {
  return leader === "multiplier" ? 1 : -1;
}
