import type { Diagnostic, Fix, SourceRange } from "../../model/diagnostic";

const MOST_ERRORS = 50;
const MOST_WARNINGS_OF_A_KIND = 100;

/** Abandons one line or statement. The reader notes it and goes on, so that several errors show at once. */
export class Fault extends Error {
  constructor(
    readonly code: string,
    message: string,
    readonly range: SourceRange,
  ) {
    super(message);
  }
}

/** The diagnostics of one MPS or LP file, bounded in number however bad the file is. */
export class Findings {
  errorCount = 0;
  private readonly found: Diagnostic[] = [];
  private readonly warningCounts = new Map<string, number>();

  constructor(readonly file: string) {}

  get isFull(): boolean {
    return this.errorCount >= MOST_ERRORS;
  }

  get diagnostics(): Diagnostic[] {
    return this.found.toSorted((a, b) => a.line - b.line || a.column - b.column);
  }

  error(code: string, message: string, range: SourceRange, fixes?: Fix[]): void {
    if (this.isFull) return;
    this.errorCount++;
    const note = this.isFull ? ` Reading stopped here, after ${MOST_ERRORS} errors.` : "";
    this.found.push({
      severity: "error",
      code,
      message: message + note,
      file: this.file,
      ...range,
      ...(fixes && { fixes }),
    });
  }

  warn(code: string, message: string, range: SourceRange): void {
    const count = (this.warningCounts.get(code) ?? 0) + 1;
    this.warningCounts.set(code, count);
    if (count > MOST_WARNINGS_OF_A_KIND) return;
    const note = count === MOST_WARNINGS_OF_A_KIND ? " Further warnings of this kind are left out." : "";
    this.found.push({ severity: "warning", code, message: message + note, file: this.file, ...range });
  }

  /** Notes a caught `Fault` as an error, and throws anything else on. */
  note(caught: unknown): void {
    if (!(caught instanceof Fault)) throw caught;
    this.error(caught.code, caught.message, caught.range);
  }
}
