import type { Metric, Side } from "../../cones/barrier";
import { metricKindOf } from "../../cones/create-barrier";
import { type Bounds, type Cone, coneSize, type PlacedCone } from "../../model/cone";
import type { SparseMatrix } from "../../model/matrix";
import { SparseBuilder, transposeSparse } from "../../model/sparse-matrix";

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
  const { matrix } = program;
  const rows = transposeSparse(matrix);
  const isCandidate = candidatesOf(program);
  const byKey = new Map<string, { leader: Side; members: PlacedCone[] }>();
  for (const placed of program.cones) {
    const leader = canMultiplierLead(placed, program, rows, isCandidate) ? "multiplier" : "slack";
    const key = `${placed.cone.kind}${coneSize(placed.cone)}${leader}`;
    const group = byKey.get(key);
    if (group) group.members.push(placed);
    else byKey.set(key, { leader, members: [placed] });
  }

  const size = program.cones.reduce((total, { cone }) => total + coneSize(cone), 0);
  const [entry, variable, coneOf] = [new Int32Array(size), new Int32Array(size).fill(NONE), new Int32Array(size)];
  const [coefficient, share] = [new Float64Array(size), new Float64Array(size)];
  const links = new SparseBuilder(matrix.values.length);
  const groups: ConeGroup[] = [];
  let [i, count] = [0, 0];
  for (const { leader, members } of byKey.values()) {
    const cones = members.map(({ cone }) => cone);
    const width = coneSize(cones[0]);
    const end = i + width * cones.length;
    groups.push({ cones, width, kind: metricKindOf(cones[0]), leader, start: i, end, firstCone: count });
    for (const { first, cone } of members) {
      const top = first - matrix.cols;
      for (let row = top; row < top + width; row++, i++) {
        entry[i] = matrix.cols + row;
        coneOf[i] = count;
        if (leader === "slack") {
          for (let at = rows.columnStart[row]; at < rows.columnStart[row + 1]; at++)
            links.add(i, rows.rowIndex[at], rows.values[at]);
          continue;
        }
        const j = (variable[i] = rows.rowIndex[rows.columnStart[row]]);
        coefficient[i] = rows.values[rows.columnStart[row]];
        share[i] = (mirrorOf(cone, row - top) === row - top ? 1 : 0.5) / coefficient[i];
        for (let at = matrix.columnStart[j]; at < matrix.columnStart[j + 1]; at++) {
          const other = matrix.rowIndex[at];
          if (other < top || other >= top + width) links.add(i, matrix.cols + other, share[i] * matrix.values[at]);
        }
      }
      count++;
    }
  }
  const built = links.build(size, program.lower.length);
  return { groups, entry, variable, coefficient, share, links: built, neighbours: neighboursOf(built, coneOf, count) };
}

/** The entry that always equals this one. */
function mirrorOf(cone: Cone, i: number): number {
  return cone.kind === "semidefinite" ? Math.floor(i / cone.order) + (i % cone.order) * cone.order : i;
}

/** For each free variable without curvature, the number of cones' rows that hold it. */
function candidatesOf({ matrix, hessian, lower, upper, cones }: ConicMatrices): Int32Array {
  const isInCone = new Uint8Array(matrix.rows);
  for (const { first, cone } of cones) isInCone.fill(1, first - matrix.cols, first - matrix.cols + coneSize(cone));
  const counts = new Int32Array(matrix.cols);
  for (let j = 0; j < matrix.cols; j++) {
    if (lower[j] > -Infinity || upper[j] < Infinity || hessian.columnStart[j] < hessian.columnStart[j + 1]) continue;
    for (let at = matrix.columnStart[j]; at < matrix.columnStart[j + 1]; at++)
      counts[j] += isInCone[matrix.rowIndex[at]];
  }
  return counts;
}

/** A matrix's Schur complement is dense, so for one it must also leave fewer neighbours than the variables were. */
function canMultiplierLead(
  { first, cone }: PlacedCone,
  { matrix }: ConicMatrices,
  rows: SparseMatrix,
  counts: Int32Array,
): boolean {
  const { columnStart, rowIndex, values } = rows;
  const top = first - matrix.cols;
  const width = coneSize(cone);
  for (let i = 0; i < width; i++) {
    const mirror = mirrorOf(cone, i);
    const at = columnStart[top + i];
    if (columnStart[top + i + 1] !== at + 1 || values[at] === 0) return false;
    if (counts[rowIndex[at]] !== (mirror === i ? 1 : 2) || rowIndex[columnStart[top + mirror]] !== rowIndex[at])
      return false;
  }
  if (cone.kind !== "semidefinite") return true;
  const others = new Set<number>();
  for (let i = 0; i < width; i++) {
    const j = rowIndex[columnStart[top + i]];
    for (let at = matrix.columnStart[j]; at < matrix.columnStart[j + 1]; at++)
      if (matrix.rowIndex[at] < top || matrix.rowIndex[at] >= top + width) others.add(matrix.rowIndex[at]);
  }
  return others.size <= (width + cone.order) / 2;
}

function neighboursOf({ cols, columnStart, rowIndex }: SparseMatrix, coneOf: Int32Array, count: number): Neighbours {
  const first = new Int32Array(count + 1);
  for (let j = 0; j < cols; j++) {
    for (let at = columnStart[j]; at < columnStart[j + 1]; at++)
      if (at === columnStart[j] || coneOf[rowIndex[at]] !== coneOf[rowIndex[at - 1]]) first[coneOf[rowIndex[at]] + 1]++;
  }
  for (let k = 0; k < count; k++) first[k + 1] += first[k];
  const [column, from, to] = [0, 1, 2].map(() => new Int32Array(first[count]));
  const next = first.slice();
  for (let j = 0; j < cols; j++) {
    for (let at = columnStart[j]; at < columnStart[j + 1];) {
      const cone = coneOf[rowIndex[at]];
      const link = next[cone]++;
      column[link] = j;
      from[link] = at;
      while (at < columnStart[j + 1] && coneOf[rowIndex[at]] === cone) at++;
      to[link] = at;
    }
  }
  return { first, column, from, to };
}

/** Of a cone's own unknowns in the matrix: they are like variables where the multiplier leads, and else like rows. */
export function signOf({ leader }: ConeGroup): number {
  return leader === "multiplier" ? 1 : -1;
}
