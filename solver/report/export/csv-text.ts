import Papa from "papaparse";

/** An undefined cell, or a number that is not finite, is left empty. */
export type CsvRow = (string | number | null | undefined)[];

const ROWS_A_PIECE = 2000;

/** A spreadsheet runs text that starts like this as a formula, so it gets an apostrophe in front. */
const FORMULA_START = /^[\t\r\n]|^\s*[=+\-@＝＋－＠]/;

function pieceOf(rows: CsvRow[]): string {
  return `${Papa.unparse(rows, { newline: "\n", escapeFormulae: FORMULA_START })}\n`;
}

export function* csvText(header: string[], rows: Iterable<CsvRow>): Generator<string> {
  let batch: CsvRow[] = [header];
  for (const row of rows) {
    if (batch.length === ROWS_A_PIECE) {
      yield pieceOf(batch);
      batch = [];
    }
    batch.push(row.map((cell) => (typeof cell === "number" && !Number.isFinite(cell) ? undefined : cell)));
  }
  yield pieceOf(batch);
}
