import { errorAt, type ReadContext } from "../data-file";
import { quote } from "../wording";
import { MARK } from "./cell-number";
import type { Separator } from "./table";

export interface Sighting {
  /** Such as `Row 3, column 2 ("age")`. */
  place: string;
  line: number;
  position: number;
  text: string;
}

/** Collects the marks that the selected columns use, to decide what 1.234 and 1,234 mean in each. */
export class DecimalMarks {
  readonly seen: Uint8Array;
  private readonly sightings = new Map<number, Sighting>();

  constructor(columnCount: number) {
    this.seen = new Uint8Array(columnCount);
  }

  /** Call it the first time that a column shows a mark. */
  note(column: number, mark: number, sighting: () => Sighting): void {
    this.seen[column] |= mark;
    // Plain decimal points are the common case, and no message needs their place.
    if (mark !== MARK.point) this.sightings.set(16 * column + mark, sighting());
  }

  /**
   * For each column, the doubtful mark that groups thousands in it, if any does. A column that cannot be settled is an
   * error, unless there is `onFault` to tell.
   */
  groupingMarks(
    elsewhere: number,
    separator: Separator | undefined,
    warn: ReadContext["warn"],
    onFault?: (column: number, line: number, reason: string) => void,
  ): number[] {
    const sure = MARK.point | MARK.comma;
    const ofTable = this.seen.reduce((all, marks) => all | marks, elsewhere) & sure;
    const refuse = (column: number, mark: number, fault: string): number => {
      const { place = "A cell", text = "", line = 1, position = 1 } = this.sightings.get(16 * column + mark) ?? {};
      const advice = "Save the numbers with decimal points and no separators";
      if (!onFault) throw errorAt("ambiguous-data", `${place}: ${quote(text)} ${fault}. ${advice}.`, line, position);
      onFault(column, line, `holds ${quote(text)}, which ${fault}`);
      return MARK.none;
    };
    let guess: string | undefined;
    const groupings = Array.from(this.seen, (marks, column) => {
      if ((marks & sure) === sure)
        return refuse(column, MARK.comma, "has a decimal comma, but other numbers in its column have a decimal point");
      const doubts = marks & ~sure;
      if (doubts === MARK.none) return MARK.none;
      const { decimal, isGuess } = decimalMarkOf(marks, ofTable, separator);
      const doubt = doubts & MARK.doubtfulComma || MARK.doubtfulPoint;
      if (decimal === undefined)
        return refuse(
          column,
          doubt,
          "may have a decimal mark or a separator of thousands, and nothing else in the table says which",
        );
      const grouping = doubts & (decimal === MARK.point ? MARK.doubtfulComma : MARK.doubtfulPoint);
      const sighting = this.sightings.get(16 * column + doubt);
      if (isGuess && sighting) {
        guess ??= `${sighting.place}: ${quote(sighting.text)} is read as ${grouping === doubt ? "a whole number of thousands" : "a decimal fraction"}.`;
      }
      return grouping;
    });
    if (guess) warn("guessed-reading", guess);
    return groupings;
  }
}

/** A column's own numbers decide first, then the rest of the table, then the separator. */
function decimalMarkOf(
  marks: number,
  ofTable: number,
  separator: Separator | undefined,
): { decimal?: number; isGuess: boolean } {
  const own = marks & (MARK.point | MARK.comma);
  if (own !== MARK.none) return { decimal: own, isGuess: false };
  if (marks === (MARK.doubtfulPoint | MARK.doubtfulComma) && ofTable !== MARK.point && ofTable !== MARK.comma)
    return { isGuess: false };
  if (marks === MARK.doubtfulPoint && ofTable !== MARK.comma) {
    return { decimal: MARK.point, isGuess: separator === ";" && ofTable === MARK.none };
  }
  if (ofTable === MARK.point || ofTable === MARK.comma) {
    const groups = marks & (ofTable === MARK.point ? MARK.doubtfulComma : MARK.doubtfulPoint);
    return { decimal: ofTable, isGuess: groups !== MARK.none };
  }
  // Semicolons are what spreadsheets write where the comma is the decimal mark.
  return separator === ";" && ofTable === MARK.none ? { decimal: MARK.comma, isGuess: true } : { isGuess: false };
}
