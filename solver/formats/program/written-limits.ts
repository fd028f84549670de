import type { Bounds } from "../../model/cone";
import type { Limit, LimitRun, Literal } from "../../model/limit";
import { withRoomFor } from "../files/growing";

/** A number of the file that sets a limit. The limit rises with it, unless `slope` is −1. */
export interface LimitNumber extends Pick<LimitRun, "end"> {
  value: number;
  literal: Literal;
  slope?: number;
}

const ENDS = ["lower", "upper", "both"] as const;
/** The entry and its end, the value and the slope, and the literal's range and width. */
const FIELDS = 9;

/**
 * Where a file writes the limits of its rows, or the bounds of its columns. Only an infeasible model asks, so they wait
 * in a typed array: as objects they would take more memory than all the rest of a large file.
 */
export class LimitLog {
  private records: Float64Array = new Float64Array(4 * FIELDS);
  private used = 0;

  constructor(private readonly of: LimitRun["of"]) {}

  /** It replaces what was noted for that end of the entry. A bound on both ends may be replaced on one. */
  note(index: number, { end, value, slope = 1, literal: { range, width = 0 } }: LimitNumber): void {
    for (const each of this.of === "bounds" && end === "both" ? (["lower", "upper"] as const) : [end])
      this.append([
        index,
        ENDS.indexOf(each),
        value,
        slope,
        range.line,
        range.column,
        range.endLine,
        range.endColumn,
        width,
      ]);
  }

  /** No one number of the file sets that end. */
  forget(index: number, end: LimitRun["end"]): void {
    this.append([index, ENDS.indexOf(end), NaN]);
  }

  /** The finite ones that are still in force. */
  limits({ lower, upper }: Bounds): Limit[] {
    const latest = new Int32Array(ENDS.length * lower.length).fill(-1);
    for (let at = 0; at < this.used; at += FIELDS)
      latest[ENDS.length * this.records[at] + this.records[at + 1]] = Number.isNaN(this.records[at + 2]) ? -1 : at;
    const limits: Limit[] = [];
    for (let index = 0; index < lower.length; index++) {
      const [atLower, atUpper, atBoth] = latest.subarray(ENDS.length * index);
      const isOneNumber =
        atLower >= 0 && atUpper >= 0 && [4, 5].every((k) => this.records[atLower + k] === this.records[atUpper + k]);
      const [hasLower, hasUpper] = [lower[index], upper[index]].map(Number.isFinite);
      if ((isOneNumber || atBoth >= 0) && (hasLower || hasUpper))
        limits.push(this.limitAt(isOneNumber ? atLower : atBoth, "both"));
      if (!isOneNumber && atLower >= 0 && hasLower) limits.push(this.limitAt(atLower, "lower"));
      if (!isOneNumber && atUpper >= 0 && hasUpper) limits.push(this.limitAt(atUpper, "upper"));
    }
    return limits;
  }

  private limitAt(at: number, end: LimitRun["end"]): Limit {
    const [first, , value, slope, line, column, endLine, endColumn, width] = this.records.subarray(at);
    const literal = { range: { line, column, endLine, endColumn }, ...(width > 0 && { width }) };
    return { value, literal, runs: [{ of: this.of, first, count: 1, end, slope }] };
  }

  private append(record: number[]): void {
    this.records = withRoomFor(this.used + FIELDS, this.records);
    for (let k = 0; k < record.length; k++) this.records[this.used + k] = record[k];
    this.used += FIELDS;
  }
}

/** The function keeps only these alive, and not the file's rows and columns. */
export function writtenLimits(...logs: [LimitLog, Bounds | undefined][]): () => Limit[] {
  return () => logs.flatMap(([log, bounds]) => (bounds ? log.limits(bounds) : []));
}
