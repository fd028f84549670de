import { isOfEntries } from "../../atoms/atom";
import { atomOf } from "../../atoms/atoms";
import { withArena } from "../../linalg/heap";
import { SymmetricEigen } from "../../linalg/symmetric-eigen";
import { type Cone, coneSize } from "../../model/cone";
import type { SparseMatrix } from "../../model/matrix";
import type { Problem, Variable } from "../../model/problem";
import { addParts, linearPartOf, type Program, type ProgramBuilder } from "../../reduce/program";

/** All that a point must meet, as a program with no objective. The problem's own variables and rows come first. */
export type System = Program;

/** Entries `first` onwards, less their lower ends, form a positive semidefinite matrix. */
export interface MatrixBlock {
  first: number;
  order: number;
}

export function matrixBlocksOf({ cones }: System): MatrixBlock[] {
  return cones.map(({ first, cone }) => {
    if (cone.kind !== "semidefinite") throw new Error(`No certificate takes the ${cone.kind} cone.`);
    return { first, order: cone.order };
  });
}

export interface SystemDraft {
  builder: ProgramBuilder;
  /** For each row after the problem's own, the variable whose shape it states, or −1 for a term's domain. */
  ownerOfRow: number[];
}

export function draftSystem(problem: Problem): SystemDraft {
  const draft: SystemDraft = { builder: linearPartOf(problem), ownerOfRow: [] };
  problem.variables.forEach((variable, index) => {
    if (variable.cone) addVariableCone(draft, variable.cone, variable, index);
    else if (variable.symmetric) addSymmetry(draft, variable, index);
  });
  for (const term of problem.objective.terms) {
    const domain = atomOf(term.function).domain?.(term.function, 0);
    if (!domain) continue;
    const { shape, parts, constant } = term.argument;
    const cone: Cone | undefined = isOfEntries(domain) ? undefined : { kind: "semidefinite", order: shape[0] ?? 1 };
    addParts(draft.builder.matrix, addCone(draft, cone, constant, -1), parts, problem);
  }
  return draft;
}

export function systemOf({ builder }: SystemDraft): System {
  const program = builder.build();
  return { ...program, linear: program.linear.fill(0), constant: 0 };
}

/** Returns the cone's first row. Without a cone, each entry is at least zero. */
function addCone(
  { builder, ownerOfRow }: SystemDraft,
  cone: Cone | undefined,
  constant: Float64Array,
  owner: number,
): number {
  const firstRow = builder.rowCount;
  if (cone) builder.beginCone(cone);
  for (const value of constant) {
    builder.addRow(-value, Infinity);
    ownerOfRow.push(owner);
  }
  return firstRow;
}

function addVariableCone(draft: SystemDraft, cone: Cone, { offset, lower }: Variable, owner: number): void {
  const firstRow = addCone(draft, cone, new Float64Array(lower.length), owner);
  for (let j = 0; j < lower.length; j++) draft.builder.matrix.add(firstRow + j, offset + j, 1);
}

function addSymmetry({ builder, ownerOfRow }: SystemDraft, { offset, shape }: Variable, owner: number): void {
  const order = shape[0] ?? 1;
  for (let j = 0; j < order; j++) {
    for (let i = 0; i < j; i++) {
      const row = builder.addRow(0, 0);
      builder.matrix.add(row, offset + i + j * order, 1);
      builder.matrix.add(row, offset + j + i * order, -1);
      ownerOfRow.push(owner);
    }
  }
}

/** 1 for each entry that is in a cone. */
export function coneMask({ lower, cones }: System): Uint8Array {
  const mask = new Uint8Array(lower.length);
  for (const { first, cone } of cones) mask.fill(1, first, first + coneSize(cone));
  return mask;
}

/** (x, Ax), and the same sums with every term's magnitude. */
export function entriesAt(matrix: SparseMatrix, x: Float64Array): { values: Float64Array; sizes: Float64Array } {
  const { rows, cols, columnStart, rowIndex } = matrix;
  const values = new Float64Array(cols + rows);
  const sizes = new Float64Array(cols + rows);
  for (let j = 0; j < cols; j++) {
    sizes[j] = Math.abs((values[j] = x[j]));
    for (let at = columnStart[j]; at < columnStart[j + 1]; at++) {
      values[cols + rowIndex[at]] += matrix.values[at] * x[j];
      sizes[cols + rowIndex[at]] += Math.abs(matrix.values[at] * x[j]);
    }
  }
  return { values, sizes };
}

/**
 * Whether a cone's part of a vector is semidefinite once `slack` is added to its diagonal. It is scaled to a unit
 * diagonal first, so that a large entry excuses nothing in another row.
 */
export function isSemidefinite(
  vector: Float64Array,
  { first, order }: MatrixBlock,
  tolerance: number,
  slack = 0,
): boolean {
  const entry = (i: number, j: number): number =>
    (vector[first + i + j * order] + vector[first + j + i * order]) / 2 + (i === j ? slack : 0);
  return withArena((arena) => {
    const scaled = arena.vector(order * order);
    for (let j = 0; j < order; j++) {
      for (let i = 0; i < order; i++) {
        if (entry(i, j) === 0) continue;
        if (!(entry(i, i) > 0 && entry(j, j) > 0)) return false;
        scaled[i + j * order] = entry(i, j) / (Math.sqrt(entry(i, i)) * Math.sqrt(entry(j, j)));
      }
    }
    const eigen = new SymmetricEigen(order, arena);
    eigen.eigenvaluesOnly(scaled);
    return eigen.eigenvalues[0] >= -tolerance;
  });
}

/** What may be forgiven in entry k, given the bound that it misses and the sum of its terms' magnitudes. */
export type Allowance = (k: number, bound: number, size: number) => number;

export function meets(system: System, x: Float64Array, allowance: Allowance): boolean {
  const { lower, upper } = system;
  const { values, sizes } = entriesAt(system.matrix, x);
  const isInCone = coneMask(system);
  for (let k = 0; k < values.length; k++) {
    const nearest = Math.min(Math.max(values[k], lower[k]), upper[k]);
    if (isInCone[k]) values[k] -= lower[k];
    else if (!(Math.abs(values[k] - nearest) <= allowance(k, Math.abs(nearest), sizes[k]))) return false;
  }
  return matrixBlocksOf(system).every((cone) => {
    const { first, order } = cone;
    for (let k = 0; k < order * order; k++) {
      const mirror = first + Math.floor(k / order) + (k % order) * order;
      const size = sizes[first + k] + sizes[mirror];
      if (!(Math.abs(values[first + k] - values[mirror]) <= allowance(first + k, 0, size))) return false;
    }
    return isSemidefinite(values, cone, CONE_TOLERANCE, allowance(first, 0, 0));
  });
}

/** A sum this small beside its terms is taken for zero: a certificate is exact for data that differs by this share. */
export const LEAK = 1e-12;
export const CONE_TOLERANCE = 1e-9;
