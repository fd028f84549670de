import type { Column } from "../program/program";
import { quote } from "../wording";
import { limitsAround, limitsOf, type Limits } from "./lp-constraint";
import type { ExpressionReader } from "./lp-expression";
import { rangeBetween } from "./lp-scanner";

/** Reads `x <= 4`, `1 <= x`, `1 <= x <= 4`, `x = 2` or `x free`. */
export function readBound(reader: ExpressionReader): void {
  const { scanner, program, findings } = reader;
  const start = scanner.current;
  const knownColumns = program.columns.size;
  const [column, limits] = scanner.at("name") ? variableFirst(reader) : numberFirst(reader);
  if (scanner.at("unknown") && !scanner.current.startsLine) throw scanner.unexpected("the end of the bound");
  const range = rangeBetween(start, scanner.previous);
  program.setBounds(column, limits, range);
  // After an error, the statement that used the variable may have been skipped.
  if (column.index >= knownColumns && findings.errorCount === 0) {
    const message = `${quote(column.name)} is in neither the objective nor a constraint. Check its spelling.`;
    findings.warn("unused-column", message, column.range);
  }
}

function variableFirst(reader: ExpressionReader): [Column, Limits] {
  const { scanner } = reader;
  const column = reader.variable();
  if (scanner.current.text.toLowerCase() === "free") {
    scanner.advance();
    return [column, { lower: -Infinity, upper: Infinity, numbers: [] }];
  }
  const comparison = reader.comparison();
  if (!comparison) throw scanner.unexpected('"free" or a comparison such as "<="');
  return [column, limitsOf(comparison, reader.signedNumber())];
}

function numberFirst(reader: ExpressionReader): [Column, Limits] {
  const value = reader.signedNumber();
  const comparison = reader.comparison();
  if (!comparison) throw reader.scanner.unexpected('a comparison such as "<="');
  return [reader.variable(), limitsAround(reader, value, comparison)];
}
