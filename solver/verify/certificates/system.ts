import { isOfEntries } from "../../atoms/atom";
import { atomOf } from "../../atoms/atoms";
import { traitsOf } from "../../atoms/terms";
import { writeCentre } from "../../cones/create-barrier";
import { coneSize } from "../../model/cone";
import type { SparseMatrix } from "../../model/matrix";
import type { Problem, Term, Variable } from "../../model/problem";
import { Mirrors } from "../../reduce/conic-form/mirrors";
import { addTerm } from "../../reduce/conic-form/term-writer";
import {
  addParts,
  addVariableCone,
  coneMask,
  linearPartOf,
  type Program,
  type ProgramBuilder,
} from "../../reduce/program";
import { LEAK, liesIn } from "./cone-membership";

/** All that a point must meet, as a program with no objective. The problem's own variables and rows come first. */
export type System = Program;

export interface SystemDraft {
  builder: ProgramBuilder;
  /** For each row after the problem's own, the variable whose shape it states, or the term whose domain. */
  ownerOfRow: (number | Term)[];
  mirrors: Mirrors;
}

/** Symmetry is written as equations, which a conflict can name, unless a semidefinite cone needs it in any case. */
export function draftSystem(problem: Problem): SystemDraft {
  const { variables, constraints, objective } = problem;
  const builder = linearPartOf(problem);
  const hasMatrixCone =
    [...variables, ...constraints].some(({ cone }) => cone?.kind === "semidefinite") ||
    objective.terms.some((term) => atomOf(term.function).takes === "symmetric matrix");
  const draft: SystemDraft = { builder, ownerOfRow: [], mirrors: new Mirrors(hasMatrixCone ? variables : []) };
  const addRows = (owner: number | Term, add: () => void): void => {
    const before = builder.rowCount;
    add();
    for (let row = before; row < builder.rowCount; row++) draft.ownerOfRow.push(owner);
  };
  variables.forEach((variable, index) => {
    const { cone, symmetric } = variable;
    if (cone) addRows(index, () => addVariableCone(builder, cone, variable));
    else if (symmetric && !hasMatrixCone) addRows(index, () => addSymmetry(builder, variable));
  });
  for (const term of objective.terms) addRows(term, () => addDomain(builder, term, problem));
  return draft;
}

export function programOf({ builder, mirrors }: SystemDraft): Program {
  const program = mirrors.foldMatrices(builder.build());
  mirrors.foldVectors(program);
  return program;
}

export function systemOf(draft: SystemDraft): System {
  const program = programOf(draft);
  return { ...program, linear: program.linear.fill(0), constant: 0 };
}

function addDomain(builder: ProgramBuilder, term: Term, problem: Problem): void {
  if (traitsOf(term).isIndicator) return void addTerm(builder, term, problem);
  const domain = atomOf(term.function).domain?.(term.function, 0);
  if (!domain) return;
  const { shape, parts, constant } = term.argument;
  addParts(builder.matrix, builder.rowCount, parts, problem);
  if (!isOfEntries(domain)) builder.beginCone({ kind: "semidefinite", order: shape[0] ?? 1 });
  for (const value of constant) builder.addRow(-value, Infinity);
}

function addSymmetry(builder: ProgramBuilder, { offset, shape }: Variable): void {
  const order = shape[0] ?? 1;
  for (let j = 0; j < order; j++) {
    for (let i = 0; i < j; i++) {
      const row = builder.addRow(0, 0);
      builder.matrix.add(row, offset + i + j * order, 1);
      builder.matrix.add(row, offset + j + i * order, -1);
    }
  }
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

/** What may be forgiven in entry k, given the bound that it misses and the sum of its terms' magnitudes. */
export type Allowance = (k: number, bound: number, size: number) => number;

export function meets(system: System, x: Float64Array, allowance: Allowance): boolean {
  const { lower, upper } = system;
  const { values, sizes } = entriesAt(system.matrix, x);
  const isInCone = coneMask(system);
  for (let k = 0; k < values.length; k++) {
    const nearest = Math.min(Math.max(values[k], lower[k]), upper[k]);
    if (isInCone[k]) values[k] = Math.abs(values[k] - lower[k]) <= LEAK * sizes[k] ? 0 : values[k] - lower[k];
    else if (!(Math.abs(values[k] - nearest) <= allowance(k, Math.abs(nearest), sizes[k]))) return false;
  }
  // A cone is forgiven a move along its centre.
  const centres = centresOf(system);
  return system.cones.every((placed) => {
    for (let k = placed.first; k < placed.first + coneSize(placed.cone); k++)
      values[k] += centres[k] * allowance(k, 0, 0);
    return liesIn(values, placed, "slack");
  });
}

/** Zero outside the cones. */
export function centresOf({ lower, cones }: System): Float64Array {
  const centres = new Float64Array(cones.length > 0 ? lower.length : 0);
  for (const { first, cone } of cones) writeCentre(cone, centres, first);
  return centres;
}
