import { atomOf, hasDomain } from "../../atoms/atoms";
import { type Combination, ONE, single, squaresBelowProduct, times } from "../../atoms/cone-form";
import { writeConeForms } from "../../atoms/results";
import type { AtomCall } from "../../model/problem";
import type { FormRecorder } from "./form-recorder";
import { nearestPowerOfTwo } from "./units";
import { SEVERAL, UNREAD, type Uses } from "./uses";

/** Squares that one row adds up, and the result that stands for them all. */
interface SquareSum {
  result: number;
  entries: Combination[];
  /** How large the sum is expected to be: its limit, if it has one. */
  size: number;
}

/**
 * Writes the cone form of each result, and returns what stands for each. The squares that one row adds up share one
 * cone, so `sum_squares(e) <= c` is one cone and not one for each entry. `limitOf` gives a row's limit, or 0.
 */
export function writeResults(
  recorder: FormRecorder,
  call: AtomCall,
  { readers, weights }: Uses,
  limitOf: (row: number) => number,
): Combination[] {
  const needsCones = hasDomain(call) && atomOf(call).takes !== "entries";
  const results = Array.from(readers, (): Combination => []);
  const sums = new Map<number, SquareSum>();
  writeConeForms(recorder, call, recorder.columns, (result, write) => {
    const reader = readers[result];
    if (reader === UNREAD && !needsCones) return;
    recorder.result = result;
    results[result] = write();
    const squared = recorder.squared.splice(0);
    if (squared.length === 0) return;
    const key = reader === SEVERAL ? SEVERAL - result : reader;
    const limit = Math.abs(limitOf(reader) / weights[result]) || 0;
    const sum = sums.get(key) ?? { result, entries: [], size: limit };
    sums.set(key, sum);
    const factor = Math.sqrt(Math.abs(weights[result] / weights[sum.result]));
    for (const entry of squared) sum.entries.push(times(factor, entry));
    if (limit === 0) sum.size = Math.max(sum.size, factor ** 2 * recorder.expectedSize());
  });
  for (const { result, entries, size } of sums.values()) {
    // Σ squares ≤ unit · s is best conditioned where s and the unit are alike.
    const unit = nearestPowerOfTwo(Math.sqrt(size));
    const share = recorder.variable();
    squaresBelowProduct(recorder, entries, [[share, 1]], [[ONE, unit]]);
    results[result] = [...results[result], [share, unit]];
  }
  return results;
}

/** An entry whose result nothing reads, as in `[0, 1]' * log(x)`, must still lie in the domain or on its edge. */
export function confineUnread(recorder: FormRecorder, call: AtomCall, { readers }: Uses): void {
  const atom = atomOf(call);
  recorder.columns.forEach(({ entries }, index) => {
    if (atom.takes !== "entries" || !atom.domain?.(call, index)) return;
    readers.forEach((reader, i) => reader === UNREAD && recorder.bound(single(entries[i]), 0, Infinity));
  });
}
