import type { Diagnostic } from "../model/diagnostic";
import type { LineIndex } from "./syntax/line-index";
import type { Span } from "./syntax/tree";

/** Past this many, the rest of the text is not looked at: it is most likely no model at all. */
export const HOPELESS_FINDINGS = 1000;

export interface Replacement {
  title: string;
  span: Span;
  text: string;
}

/** A diagnostic in offsets, before it is tied to a file. */
export interface Finding {
  /** An error, if not given. */
  severity?: "warning";
  code: string;
  message: string;
  span: Span;
  /** Several are alternatives. */
  fix?: Replacement | Replacement[];
  /** Another place in the model, or a place in a data file. */
  related?: { message: string } & ({ span: Span } | { file: string; line: number; column: number });
}

/** A mistake in the model. Without a span, it is shown on the expression that was being evaluated. */
export class Fault extends Error {
  constructor(
    readonly code: string,
    message: string,
    readonly details: Partial<Pick<Finding, "span" | "fix" | "related">> = {},
  ) {
    super(message);
  }

  static of({ code, message, span, fix, related }: Finding): Fault {
    return new Fault(code, message, { span, fix, related });
  }

  at(span: Span): Finding {
    return { code: this.code, message: this.message, ...this.details, span: this.details.span ?? span };
  }
}

export function toDiagnostic(finding: Finding, file: string, lines: LineIndex): Diagnostic {
  const { severity = "error", code, message, span, fix, related } = finding;
  const diagnostic: Diagnostic = { severity, code, message, file, ...lines.rangeOf(span) };
  if (fix)
    diagnostic.fixes = [fix]
      .flat()
      .map(({ title, span, text }) => ({ kind: "edit", title, range: lines.rangeOf(span), text }));
  if (related) {
    diagnostic.related = [
      "span" in related
        ? { file, message: related.message, ...lines.rangeOf(related.span) }
        : { ...related, endLine: related.line, endColumn: related.column },
    ];
  }
  return diagnostic;
}
