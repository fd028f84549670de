import { traitsOf } from "../atoms/terms";
import type { NamedProgram } from "../formats/write/named-program";
import { writeCbf } from "../formats/write/write-cbf";
import { writeLp } from "../formats/write/write-lp";
import { writeMps } from "../formats/write/write-mps";
import { withArena } from "../linalg/heap";
import { hasErrors, type Diagnostic } from "../model/diagnostic";
import { forEachEntry, type SparseMatrix } from "../model/matrix";
import { entryName } from "../model/naming";
import { declaredVariables, type Constraint, type Problem, type Variable } from "../model/problem";
import { SparseBuilder } from "../model/sparse-matrix";
import { conicForm } from "../reduce/conic-form/conic-form";
import { Mirrors } from "../reduce/conic-form/mirrors";
import { allCones } from "../reduce/epigraphs/all-cones";
import { epigraphs } from "../reduce/epigraphs/epigraphs";
import type { Program } from "../reduce/program";
import { toComposite } from "../reduce/to-composite";
import { catchingOutOfMemory, prepare } from "./prepare";
import type { RunHooks, RunRequest } from "./request";

const WRITERS = { cbf: writeCbf, mps: writeMps, lp: writeLp };

export type WritableFormat = keyof typeof WRITERS;

export interface Conversion {
  status: "converted" | "invalid" | "cancelled";
  diagnostics: Diagnostic[];
  /** Present if converted. Both count what the rewriting added. */
  size?: { variables: number; rows: number };
  text?: Iterable<string>;
}

export function isWritable(format: string | undefined): format is WritableFormat {
  return format !== undefined && Object.hasOwn(WRITERS, format);
}

/** Writes a model in another format, with the same optimum. `title` names it there. */
export function runConvert(request: RunRequest, format: WritableFormat, title: string, hooks: RunHooks): Conversion {
  const convert = (): Conversion => {
    const { problem, diagnostics } = prepare(request, hooks, {});
    if (!problem) return { status: hasErrors(diagnostics) ? "invalid" : "cancelled", diagnostics };
    const rewritten = format === "cbf" ? allCones(problem) : withoutCones(problem);
    const obstacle = format === "cbf" ? undefined : firstCone(rewritten);
    if (obstacle) {
      const message = `This needs a cone, and an ${format.toUpperCase()} file is written only for an LP or a QP. Convert the model to .cbf instead.`;
      const error: Diagnostic = {
        severity: "error",
        code: "needs-cones",
        message,
        file: problem.file,
        ...obstacle.range,
      };
      return { status: "invalid", diagnostics: [...diagnostics, error] };
    }
    const program = withArena((arena) =>
      named(conicForm.apply(toComposite(rewritten, arena), arena).reduced, problem, rewritten, title),
    );
    const size = { variables: program.linear.length, rows: program.matrix.rows };
    return { status: "converted", diagnostics, size, text: WRITERS[format](program) };
  };
  return catchingOutOfMemory(request.file, convert, (error) => ({ status: "invalid", diagnostics: [error] }));
}

/** Rows keep their names if every nested function becomes rows. But a square must then stay a term, or it takes a cone. */
function withoutCones(problem: Problem): Problem {
  const inRows = epigraphs(problem, { isAllCones: true });
  return inRows.constraints.some(({ cone }) => cone) ? epigraphs(problem) : inRows;
}

function firstCone({ variables, constraints, objective }: Problem): Pick<Variable, "range"> | undefined {
  const term = objective.terms.find((each) => !traitsOf(each).isPiecewiseQuadratic);
  return term ?? variables.find(({ cone }) => cone) ?? constraints.find(({ cone }) => cone);
}

/** In the model's own sense, and with one variable for an entry of a symmetric matrix and its mirror image. */
function named(program: Program, problem: Problem, rewritten: Problem, title: string): NamedProgram {
  const count = program.linear.length;
  const kept = new Mirrors(rewritten.variables).homes(count).filter((home, j) => home === j);
  const placeOf = new Int32Array(count);
  kept.forEach((j, place) => (placeOf[j] = place));
  const { sense } = problem.objective;
  const sign = sense === "maximize" ? -1 : 1;
  const narrowed = (matrix: SparseMatrix, isSquare: boolean): SparseMatrix => {
    const builder = new SparseBuilder(matrix.values.length);
    forEachEntry(matrix, (i, j, value) =>
      builder.add(isSquare ? placeOf[i] : i, placeOf[j], isSquare ? sign * value : value),
    );
    return builder.build(isSquare ? kept.length : matrix.rows, kept.length);
  };
  const entries = (all: Float64Array): Float64Array => {
    const values = new Float64Array(all.length - count + kept.length);
    kept.forEach((j, place) => (values[place] = all[j]));
    values.set(all.subarray(count), kept.length);
    return values;
  };
  const [columnNames, rowNames] = [declaredVariables(problem), problem.constraints].map(entryNames);
  return {
    title,
    sense,
    hessian: narrowed(program.hessian, true),
    linear: entries(program.linear).map((cost) => sign * cost),
    constant: sign * program.constant,
    matrix: narrowed(program.matrix, false),
    lower: entries(program.lower),
    upper: entries(program.upper),
    cones: program.cones.map(({ first, cone }) => ({ first: first - count + kept.length, cone })),
    names: [
      ...Array.from(kept, (j) => columnNames.at(j)),
      ...Array.from({ length: program.matrix.rows }, (_, i) => rowNames.at(i)),
    ],
  };
}

function entryNames(items: (Variable | Constraint)[]): string[] {
  return items.flatMap((item) => Array.from(item.lower, (_, entry) => entryName(item, entry)));
}
