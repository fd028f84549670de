import type { Evaluator } from "../evaluate/evaluator";
import type { Finding } from "../finding";
import { contains } from "../syntax/tree";
import { computedUnder, operandsOf } from "../values/sources";
import { complaintAbout, type Demand } from "./complaints";
import { culpritsIn, isAffine, isFlawed } from "./curvature";
import { rewritingAt } from "./rewritings";

/** A search for a proof, or for a rewriting, reads the whole expression, so only a model's first errors get one. */
const MOST_EXPLAINED = 10;

/** What the demands are part of: an objective or a constraint. */
export interface Subject {
  /** As in "the objective". */
  name: string;
  /** What it would have to be. */
  property: "convex" | "concave";
  /** Whether there are points that prove that it is not. */
  isDisproved(): boolean;
  /** The code and advice for a function that is sound in itself, but may not stand where it does. */
  misplaced?: { code?: string; advice: string };
}

/** The smallest parts that break a rule whatever is asked of them. One inside a `let` also points to its use. */
function flawsIn({ value, span }: Demand): Finding[] {
  if (!isFlawed(value)) return [];
  return computedUnder([value]).flatMap((source) => {
    const { finding } = source;
    if (!finding || operandsOf(source).some(isFlawed)) return [];
    if (contains(span, finding.span)) return finding;
    return {
      ...finding,
      related: { message: "It is used here. A let that is only reported need not be convex.", span },
    };
  });
}

/** Reports each part that keeps a value from having the curvature that is needed of it. True if there is none. */
export function enforce(demands: readonly Demand[], subject: Subject, evaluator: Evaluator): boolean {
  const found = new Map<string, { finding: Finding; isMisplaced: boolean }>();
  const note = (finding: Finding, isMisplaced: boolean): void => {
    const key = `${finding.span.start} ${finding.span.end}`;
    if (!found.has(key)) found.set(key, { finding, isMisplaced });
  };
  for (const demand of demands) {
    if (isAffine(demand.value)) continue;
    for (const flaw of flawsIn(demand)) note(flaw, false);
    // The steps of a sum share one place in the text.
    const culprits = new Map(
      culpritsIn(demand.value, demand.need)
        .reverse()
        .map((culprit) => [culprit.source.span, culprit]),
    );
    for (const culprit of culprits.values())
      note(evaluator.withCircumstances(complaintAbout(culprit, demand, evaluator)), true);
  }
  if (found.size === 0) return true;
  const explains = (): boolean => evaluator.explanations < MOST_EXPLAINED;
  const { name, property, misplaced } = subject;
  const verdict =
    explains() && subject.isDisproved()
      ? `So ${name} is not ${property}.`
      : `So the rules cannot show that ${name} is ${property}.`;
  for (const { finding, isMisplaced } of found.values()) {
    const rewriting = !isMisplaced && explains() ? rewritingAt(finding.span, evaluator) : undefined;
    evaluator.explanations++;
    const message = `${finding.message} ${verdict} ${(isMisplaced ? misplaced : rewriting)?.advice ?? ""}`.trimEnd();
    const code = (isMisplaced && misplaced?.code) || finding.code;
    evaluator.findings.push({ ...finding, code, message, fix: rewriting?.fix ?? finding.fix });
  }
  return false;
}
