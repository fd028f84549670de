import type { MemberShare } from "../language/sharing/member-share";
import type { Diagnostic, SourceRange } from "../model/diagnostic";
import type { Ranks } from "../model/ranks";
import type { SolveReport } from "../model/report";
import { PRECISION_LIMIT } from "../report/precision";

/** What each rank says of the whole run, in its own names. */
const VERDICT_CODES = ["time-limit", "iteration-limit", PRECISION_LIMIT, "unconfirmed"];

interface Named {
  name: string;
  range: SourceRange;
}

/**
 * Gives rank 0 the report of the whole model, and the others their own. `residual` is the worst on this rank, and the
 * rank with the worst of all explains a stop at a limit, or a doubt.
 */
export function joinReports(own: SolveReport, residual: number, share: MemberShare, ranks: Ranks): SolveReport {
  const isOwn = ({ range }: Named): boolean => share.roleAt(range) === "own";
  const isWanted = (item: Named): boolean => ranks.rank === 0 || share.roleAt(item.range) !== "shared";
  const parts = ranks.collect({
    variables: own.variables.filter((variable) => variable.name !== "" && (ranks.rank === 0 || isOwn(variable))),
    constraints: own.constraints,
    outputs: own.outputs?.filter(isWanted) ?? [],
    // A rank with no members sees a model that nobody wrote.
    diagnostics: ranks.rank < share.memberCount ? own.diagnostics : [],
    residual,
  });
  if (ranks.rank > 0) return own;

  const position = (item: Named): number => (isOwn(item) ? share.positionOf(item.name) : 0);
  const inOrder = <Item extends Named>(items: Item[]): Item[] =>
    items.sort((a, b) => a.range.line - b.range.line || a.range.column - b.range.column || position(a) - position(b));
  const constraints = addedUp(
    parts.flatMap((part) => part.constraints),
    ({ duals }) => duals,
  );
  const outputs = addedUp(
    parts.flatMap((part) => part.outputs),
    ({ values }) => values,
  );
  for (const { range, values } of outputs)
    if (share.roleAt(range) === "summed") values.forEach((value, k) => (values[k] = value / ranks.count));
  const worst = parts.slice(0, share.memberCount).reduce((a, b) => (b.residual > a.residual ? b : a));
  const isVerdict = ({ code }: Diagnostic): boolean => VERDICT_CODES.includes(code);
  const others = parts.flatMap((part) => part.diagnostics.filter((each) => !isVerdict(each)));
  return {
    ...own,
    variables: inOrder(parts.flatMap((part) => part.variables)),
    constraints: inOrder(constraints),
    outputs: inOrder(outputs),
    diagnostics: [...worst.diagnostics.filter(isVerdict), ...distinct(others)],
  };
}

/** Items of one name become the first of them, with the sum of their numbers. */
function addedUp<Item extends Named>(items: Item[], numbersOf: (item: Item) => Float64Array): Item[] {
  const firsts = new Map<string, Item>();
  for (const item of items) {
    const key = `${item.range.line}:${item.range.column} ${item.name}`;
    const first = firsts.get(key);
    if (first) numbersOf(item).forEach((value, k) => (numbersOf(first)[k] += value));
    else firsts.set(key, item);
  }
  return [...firsts.values()];
}

function distinct(diagnostics: Diagnostic[]): Diagnostic[] {
  const byText = new Map(diagnostics.map((each) => [`${each.line}:${each.column} ${each.message}`, each]));
  const rank = ({ severity }: Diagnostic): number => Number(severity !== "error");
  return [...byText.values()].sort((a, b) => rank(a) - rank(b) || a.line - b.line);
}
