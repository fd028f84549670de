import type { JSX } from "preact";
import type { Clause } from "../../solver/model/analysis-report";
import { Icon } from "../controls/icon";
import { Section } from "../controls/layout";
import { SourceLink } from "../controls/source-link";
import type { Analysis } from "../messages";

const CLAUSES: [Clause, string][] = [
  ["a", "The primal and dual optima are attained"],
  ["b", "The objective separates over the blocks"],
  ["c", "Smooth parts are strictly convex, with Lipschitz gradients"],
  ["d", "Nonsmooth parts are polyhedral or group norms"],
  ["e", "Nonsmooth parts are finite on level sets"],
  ["f", "Each block's constraint matrix has full column rank"],
  ["g", "Each block's set is a compact polyhedron"],
];

const COVERAGE: Record<Analysis["coverage"]["result"], string> = {
  "theorem-3.1": "Theorem 3.1 covers this model.",
  "corollary-3.1": "Corollary 3.1 covers this model.",
  "section-4.1": "Section 4.1 covers this model.",
  "two-block": "The classical two-block theory covers this model.",
  "back-substitution": "The theory of back substitution covers this model.",
  none: "No convergence result covers this model.",
};

const MARKS = {
  true: { name: "pass", tone: "good", label: "holds" },
  false: { name: "error", tone: "bad", label: "fails" },
  null: { name: "question", tone: "warning", label: "unknown" },
} as const;

export function Assumptions({ analysis: { assumptions, coverage } }: { analysis: Analysis }): JSX.Element {
  return (
    <Section title="Assumption A">
      <p>
        <strong>{COVERAGE[coverage.result]}</strong> {coverage.reason}
      </p>
      <ul class="findings">
        {CLAUSES.map(([clause, statement]) => {
          const { holds, reason, range } = assumptions[clause];
          return (
            <li>
              <Icon {...MARKS[`${holds}`]} />
              <div>
                <p>
                  ({clause}) {statement}
                </p>
                <p class="muted">
                  {reason} {range && <SourceLink range={range} />}
                </p>
              </div>
            </li>
          );
        })}
      </ul>
    </Section>
  );
}
