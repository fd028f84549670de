import { DataError, type LoadRequest, type TableRequest } from "../../model/data-source";
import { entryCount } from "../../model/matrix";
import type { Evaluator } from "../evaluate/evaluator";
import { indexValues } from "../evaluate/numbers";
import { Fault } from "../finding";
import type { Span, Text } from "../syntax/tree";
import { tableFrom } from "../tables/keyed";
import type { Table } from "../tables/table";
import { type Constant, constantOf } from "../values/value";

/** Opening a file takes as long as about this many steps of a plain loop. */
const OPENING_COST = 500_000;

/** Where in the model a fault of each argument is shown. Without an argument, where a warning is. */
export type Places = (argument?: keyof LoadRequest) => Span;

function read<Data extends { warnings: { code: string; message: string }[] }>(
  open: () => Data,
  places: Places,
  evaluator: Evaluator,
): Data {
  evaluator.budget.spend(OPENING_COST);
  try {
    const data = open();
    for (const warning of data.warnings) evaluator.findings.push({ ...warning, severity: "warning", span: places() });
    return data;
  } catch (error) {
    if (!(error instanceof DataError)) throw error;
    const related = error.place && { ...error.place, message: "The place in the data file." };
    throw new Fault(error.code, error.message, { span: places(error.argument), related });
  }
}

export function readNumbers(request: LoadRequest, places: Places, evaluator: Evaluator): Constant {
  const { matrix } = read(() => evaluator.data.load(request), places, evaluator);
  evaluator.budget.reserveBytes(entryCount(matrix) * (matrix.kind === "dense" ? 8 : 12));
  return constantOf(matrix);
}

/** What messages call a file. */
export function titleOf(path: string): string {
  return path.slice(Math.max(path.lastIndexOf("/"), path.lastIndexOf("\\")) + 1);
}

export function readTable(request: TableRequest, places: Places, evaluator: Evaluator): Table {
  const file = read(() => evaluator.data.table(request), places, evaluator);
  evaluator.budget.reserveBytes(8 * file.rows * file.columns.length);
  return tableFrom(file, titleOf(request.path));
}

/** The text, with the present value of each index that stands in it in braces. */
export function withInserts({ value, start, inserts = [] }: Text, evaluator: Evaluator): string {
  const first = start + '"'.length;
  return inserts.reduceRight((text, name) => {
    const [from, to] = [name.start - first - "{".length, name.end - first + "}".length];
    return `${text.slice(0, from)}${indexValues(name, evaluator)[0]}${text.slice(to)}`;
  }, value);
}
