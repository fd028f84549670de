import type { SourceRange } from "../../model/diagnostic";
import type { Limit } from "../../model/limit";
import { entryName, formatNumber } from "../../model/naming";
import type { Problem } from "../../model/problem";
import type { RelaxingEdit } from "../../model/relaxation";
import type { Change } from "./least-changes";
import { itemAt } from "./limits";

/** Every digit that the user could have written, and none that arithmetic added. */
export function allDigits(value: number): string {
  return String(Number(value.toPrecision(15)));
}

/** The entry that a limit belongs to, or the whole declaration if it moves several. */
export function ownerOf(problem: Problem, { runs }: Limit): { name: string; range: SourceRange } {
  const [run] = runs;
  const item = itemAt(problem, run);
  const member = item.members?.[run.first - item.offset];
  const { range } = member ?? item;
  if (runs.length === 1 && run.count === 1) return { name: entryName(item, run.first - item.offset), range };
  const { name } = member?.whole ?? member ?? item;
  return { name: runs.length === 1 ? name : name.replace(/\{.*| \((?:lower|upper)\)$/s, ""), range };
}

/** Such as "Raise budget from 100 to 125". With `isLeast`, the new value is the least that could do. */
export function describeChange(problem: Problem, { limit, to, amount }: Change, isLeast = false): string {
  const { value, runs, name, isSummand } = limit;
  const [run] = runs;
  const owner = ownerOf(problem, limit).name;
  const item = itemAt(problem, run);
  const [lower, upper] = [item.lower[run.first - item.offset], item.upper[run.first - item.offset]];
  const verb = amount > 0 ? "Raise" : "Lower";
  const size = `by ${isLeast ? "at least " : ""}${formatNumber(Math.abs(amount), 10)}`;
  const isOneSided = !Number.isFinite(upper - lower);
  if (value === undefined && isOneSided && run.of === "rows") return `Loosen ${owner} ${size}`;
  const end = run.end === "both" || (isOneSided && run.of === "rows") ? "" : `${run.end} `;
  let subject = `the ${end}${run.of === "rows" ? "limit" : "bound"} of ${owner}`;
  if (lower === upper && run.end === "both") subject = `the ${run.slope > 0 ? "right" : "left"} side of ${owner}`;
  if (isSummand) subject = `the constant in ${owner}`;
  if (value === undefined) return `${verb} ${subject} ${size}`;
  const further = !isLeast ? "" : amount > 0 ? " or more" : " or less";
  return `${verb} ${name ?? subject} from ${allDigits(value)} to ${allDigits(to)}${further}`;
}

/** Nothing if the limit is not written as a number, or the new one does not fit its columns. */
export function editFor(problem: Problem, change: Change): RelaxingEdit | undefined {
  const { range, width } = change.limit.literal ?? {};
  const text = allDigits(change.to);
  if (!range || text.length > (width ?? Infinity)) return undefined;
  return { range, text: text.padEnd(width ?? 0), description: describeChange(problem, change) };
}
