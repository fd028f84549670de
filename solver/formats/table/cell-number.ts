import { Ascii } from "../files/ascii";
import { MINUS_SIGNS, parseNumber } from "../number-text";
import { decimalValue } from "./decimal";

/**
 * What a number's spelling says about its decimal mark, as bits that a column can collect. A doubtful mark, as in
 * 1.234 or 1,234, may group thousands instead.
 */
export const MARK = { none: 0, point: 1, comma: 2, doubtfulPoint: 4, doubtfulComma: 8 } as const;

/** Groups of three digits, or of two before the last as in India, then perhaps a fraction. */
const GROUPED = /^([+-]?[1-9]\d{0,2}([ '’.,_])(?:(?:\d{3}\2)*|(?:\d\d\2)+)\d{3})(?:([.,])(\d*))?$/;
const LONGEST_NUMBER = 1000;
/** As programs write them, and as spreadsheets do in German, French, Spanish, Italian and Portuguese. */
const BOOLEAN = /^(?:(true|wahr|vrai|verdadero|vero|verdadeiro)|false|falsch|faux|falso)$/i;
const [FALSE_BYTES, TRUE_BYTES] = [Buffer.from("false"), Buffer.from("true")];

/** The number in a cell. One object is reused, since a table has millions of cells. */
export class CellNumber {
  /** NaN if the cell is no number. A doubtful mark is taken as the decimal one. */
  value = NaN;
  mark: number = MARK.none;
  isBoolean = false;
  /** Whether printing the value would give another label: the cell is a boolean, 007, or an id of many digits. */
  isSpeltOtherwise = false;

  set(value: number): void {
    this.value = value;
    this.mark = MARK.none;
    this.isBoolean = this.isSpeltOtherwise = false;
  }

  /** Reads a plainly written number without making a string of it. False if it needs `readText`. */
  readBytes(bytes: Uint8Array, start: number, end: number): boolean {
    const first = bytes[start] === Ascii.Minus || bytes[start] === Ascii.Plus ? start + 1 : start;
    let head = 0;
    let tail = 0;
    let tailDigits = 0;
    let markAt = -1;
    let at = first;
    for (; at < end; at++) {
      const digit = bytes[at] - Ascii.Zero;
      if (digit < 0 || digit > 9) {
        if (markAt >= 0 || (bytes[at] !== Ascii.Point && bytes[at] !== Ascii.Comma)) break;
        markAt = at;
      } else if (head < 1e14) {
        head = head * 10 + digit;
      } else {
        tail = tail * 10 + digit;
        tailDigits++;
      }
    }
    const fractionDigits = markAt < 0 ? 0 : at - markAt - 1;
    if (at - first <= (markAt < 0 ? 0 : 1) || (markAt >= 0 && bytes[markAt] === Ascii.Comma && fractionDigits === 0))
      return at === start && this.readBoolean(bytes, start, end);
    const exponent = at < end ? readExponent(bytes, at, end) : 0;
    const size = Number.isNaN(exponent) ? NaN : decimalValue(head, tail, tailDigits, exponent - fractionDigits);
    this.value = bytes[start] === Ascii.Minus ? -size : size;
    const isDoubtful =
      fractionDigits === 3 && at === end && markAt > first && markAt <= first + 3 && bytes[first] !== Ascii.Zero;
    this.mark = markAt < 0 ? MARK.none : markOf(bytes[markAt] === Ascii.Point, isDoubtful);
    this.isBoolean = false;
    this.isSpeltOtherwise =
      markAt < 0 && at === end && (tailDigits > 0 || (bytes[first] === Ascii.Zero && end > first + 1));
    return !Number.isNaN(size);
  }

  private readBoolean(bytes: Uint8Array, start: number, end: number): boolean {
    const word = end - start === TRUE_BYTES.length ? TRUE_BYTES : FALSE_BYTES;
    if (end - start !== word.length) return false;
    for (let at = start; at < end; at++) if ((bytes[at] | 32) !== word[at - start]) return false;
    this.setBoolean(word === TRUE_BYTES);
    return true;
  }

  private setBoolean(isTrue: boolean): this {
    this.set(Number(isTrue));
    this.isBoolean = this.isSpeltOtherwise = true;
    return this;
  }

  readText(cell: string): this {
    const text = cell.length > LONGEST_NUMBER ? "" : plainSpelling(cell);
    const boolean = BOOLEAN.exec(text);
    if (boolean) return this.setBoolean(boolean[1] !== undefined);
    this.isBoolean = false;
    this.isSpeltOtherwise = /^(?:0\d+|\d{16,})$/.test(text);
    const isDoubtful = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/.test(text);
    const grouped = isDoubtful ? null : GROUPED.exec(text);
    if (grouped) {
      const [, whole, separator, decimalMark, fraction = ""] = grouped;
      this.value = separator === decimalMark ? NaN : Number(`${whole.replaceAll(separator, "")}.${fraction}`);
      const impliedMark = decimalMark ?? { ".": ",", ",": "." }[separator];
      this.mark = impliedMark === undefined ? MARK.none : markOf(impliedMark === ".", false);
    } else {
      this.value = parseNumber(text.replace(/,(?=\d)/, "."));
      this.mark = /[.,]/.test(text) ? markOf(text.includes("."), isDoubtful) : MARK.none;
    }
    return this;
  }
}

function markOf(isPoint: boolean, isDoubtful: boolean): number {
  if (isDoubtful) return isPoint ? MARK.doubtfulPoint : MARK.doubtfulComma;
  return isPoint ? MARK.point : MARK.comma;
}

/** NaN unless the bytes are an exponent and nothing else. */
function readExponent(bytes: Uint8Array, start: number, end: number): number {
  const first = bytes[start + 1] === Ascii.Minus || bytes[start + 1] === Ascii.Plus ? start + 2 : start + 1;
  if ((bytes[start] | 32) !== Ascii.LowerE || first >= end) return NaN;
  let exponent = 0;
  for (let at = first; at < end; at++) {
    const digit = bytes[at] - Ascii.Zero;
    if (digit < 0 || digit > 9) return NaN;
    exponent = exponent * 10 + digit;
  }
  return bytes[start + 1] === Ascii.Minus ? -exponent : exponent;
}

/** Undoes typography, and the wrappers that keep a spreadsheet from reformatting a number. */
function plainSpelling(cell: string): string {
  if (/^[\w.,+-]*$/.test(cell)) return cell;
  return cell
    .replace(/\p{Cf}/gu, "")
    .replace(/[\uff01-\uff5e]/g, (wide) => String.fromCharCode(wide.charCodeAt(0) - 0xfee0))
    .replace(MINUS_SIGNS, "-")
    .replace(/\s/g, " ")
    .trim()
    .replace(/^="(.*)"$|^['‘“](.*?)['’”]?$/, "$1$2");
}
