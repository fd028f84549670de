import type { SolveReport } from "../../model/report";
import type { ModelDocument } from "../document";
import type { Position } from "../syntax/line-index";
import { ResultsByStatement } from "./results";

export interface InlayHint {
  position: Position;
  label: string;
}

/** A result after each variable, each constraint and the objective. The report must be of this text. */
export function inlayHints({ statements, lines }: ModelDocument, report: SolveReport): InlayHint[] {
  if (report.status === "invalid") return [];
  const results = new ResultsByStatement(report);
  return statements.flatMap((statement) => {
    const { line, endLine, endColumn } = lines.rangeOf(statement);
    const label = results.describe(statement, line);
    return label === undefined ? [] : { position: { line: endLine, column: endColumn }, label };
  });
}
