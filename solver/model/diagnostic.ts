/** Lines and columns start at 1, columns count UTF-16 units, and the end is exclusive. */
export interface SourceRange {
  line: number;
  column: number;
  endLine: number;
  endColumn: number;
}

/** Where a message goes when it is about the file as a whole. */
export const FILE_START: SourceRange = { line: 1, column: 1, endLine: 1, endColumn: 1 };

/** A change to the model that would address a diagnostic. */
export type Fix =
  | { kind: "edit"; title: string; range: SourceRange; text: string }
  | { kind: "setting"; title: string; key: string; value: string | number | boolean };

export interface RelatedPlace extends SourceRange {
  file: string;
  message: string;
}

export interface Diagnostic extends SourceRange {
  severity: "error" | "warning" | "info";
  /** Stable, in kebab case, and listed in docs/diagnostics.md. */
  code: string;
  message: string;
  file: string;
  related?: RelatedPlace[];
  fixes?: Fix[];
}

export function hasErrors(diagnostics: readonly Diagnostic[]): boolean {
  return diagnostics.some((diagnostic) => diagnostic.severity === "error");
}
