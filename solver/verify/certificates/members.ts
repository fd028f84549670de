import type { SourceRange } from "../../model/diagnostic";
import type { SparseMatrix } from "../../model/matrix";
import { type Constraint, declaredVariables, type Variable } from "../../model/problem";
import { transposeSparse } from "../../model/sparse-matrix";
import { type RewrittenProblem, writtenProblem } from "../../reduce/epigraphs/epigraphs";
import { ProgramBuilder } from "../../reduce/program";
import { draftSystem, type System, systemOf } from "./system";

/** What a conflict lists: a constraint or a variable's set, or in an MPS or LP file one row or one column's bounds. */
export interface Member {
  name: string;
  range: SourceRange;
  item: Variable | Constraint;
  isVariable: boolean;
  /** In the whole system, rising. */
  entries: number[];
}

/** A system cut down to some members. Entry k of it is entry `origin[k]` of the whole. */
export interface Subsystem {
  system: System;
  origin: number[];
}

/** A problem's system, with the member that each entry belongs to. */
export class Membership {
  readonly system: System;
  private readonly memberOf: (Member | undefined)[] = [];
  /** The objective's domain and cones, which no member can be blamed for. */
  private readonly background: number[] = [];
  private readonly transposed: SparseMatrix;

  constructor(problem: RewrittenProblem) {
    const draft = draftSystem(problem);
    this.system = systemOf(draft);
    this.transposed = transposeSparse(this.system.matrix);
    const [written, firstRow] = [writtenProblem(problem), this.system.matrix.cols];
    for (const variable of declaredVariables(written)) this.enrol(variable, true);
    while (this.memberOf.length < firstRow) this.adopt(undefined);
    for (const constraint of written.constraints) this.enrol(constraint, false);
    // A function's cones leave a conflict with the constraint that holds the function, and so does its domain.
    problem.origin?.servedRows.forEach((row, k) => {
      const member = row < 0 ? undefined : this.memberOf[firstRow + row];
      problem.constraints[written.constraints.length + k].lower.forEach(() => this.adopt(member));
    });
    const ballEntries = new Map(problem.origin?.balls.map(({ term, row }) => [term, firstRow + row]));
    for (const owner of draft.ownerOfRow) {
      const entry = typeof owner === "number" ? problem.variables[owner].offset : ballEntries.get(owner);
      this.adopt(entry === undefined ? undefined : this.memberOf[entry]);
    }
  }

  /** The members of the entries that pass a test, constraints first and each kind in the model's order. */
  membersWhere(isChosen: (entry: number) => boolean): Member[] {
    const members = new Set(this.memberOf.flatMap((member, k) => (member && isChosen(k) ? member : [])));
    return [...members].sort((a, b) => Number(a.isVariable) - Number(b.isVariable) || a.entries[0] - b.entries[0]);
  }

  /** Keeps only the columns that the members' rows touch, so that its size is the members' and not the model's. */
  restrictTo(members: Member[]): Subsystem {
    const { lower, upper, cones, matrix } = this.system;
    const { columnStart, rowIndex, values } = this.transposed;
    const kept = new Set([...members.flatMap(({ entries }) => entries), ...this.background]);
    const rows = [...kept].filter((k) => k >= matrix.cols).sort((a, b) => a - b);
    const builder = new ProgramBuilder();
    const columnOf = new Map<number, number>();
    for (const k of rows) {
      const row = builder.addRow(lower[k], upper[k]);
      for (let at = columnStart[k - matrix.cols]; at < columnStart[k - matrix.cols + 1]; at++) {
        const j = rowIndex[at];
        const column =
          columnOf.get(j) ?? (kept.has(j) ? builder.addVariable(0, lower[j], upper[j]) : builder.addVariable(0));
        columnOf.set(j, column);
        builder.matrix.add(row, column, values[at]);
      }
    }
    const rowOf = new Map(rows.map((k, row) => [k, row]));
    const keptCones = cones
      .filter(({ first }) => kept.has(first))
      .map(({ first, cone }) => ({ first: columnOf.size + (rowOf.get(first) ?? 0), cone }));
    return { system: { ...builder.build(), cones: keptCones }, origin: [...columnOf.keys(), ...rows] };
  }

  /** Gives the next entry, which the model does not name, to a member or to the background. */
  private adopt(member: Member | undefined): void {
    (member?.entries ?? this.background).push(this.memberOf.push(member) - 1);
  }

  private enrol(item: Variable | Constraint, isVariable: boolean): void {
    let member: Member = { name: item.name, range: item.range, item, isVariable, entries: [] };
    for (let i = 0; i < item.lower.length; i++) {
      const named = item.members?.[i];
      const continuesWhole = named?.whole !== undefined && named.whole === item.members?.[i - 1]?.whole;
      if (named && !continuesWhole)
        member = { name: (named.whole ?? named).name, range: named.range, item, isVariable, entries: [] };
      member.entries.push(this.memberOf.push(member) - 1);
    }
  }
}
