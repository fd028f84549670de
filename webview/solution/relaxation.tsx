import type { JSX } from "preact";
import { Verdict } from "../controls/layout";
import { Notes } from "../controls/notices";
import { SourceJob, SourceLink } from "../controls/source-link";
import { Button } from "../controls/toolkit";
import { counted, formatCount, formatNumber } from "../format";
import { act } from "../host";
import type { Outcome, PanelState, Relaxation } from "../messages";

/** The least change of limits that makes the model feasible, or the search for it. */
export function LeastRelaxation({ relaxation, activity, model }: PanelState): JSX.Element | null {
  if (activity?.kind === "relax")
    return <Verdict icon="loading" tone="muted" title="Looking for the least relaxation" />;
  if (!relaxation) return null;
  return (
    <SourceJob.Provider value={relaxation.job}>
      <Finding outcome={relaxation} isReadOnly={!!model?.isReadOnly} />
    </SourceJob.Provider>
  );
}

function Finding({ outcome, isReadOnly }: { outcome: Outcome<Relaxation>; isReadOnly: boolean }): JSX.Element {
  const { report, job } = outcome;
  if (report?.status === "feasible") return <Verdict icon="info" tone="muted" title="The model is feasible as it is" />;
  if (report?.status !== "relaxed") {
    return (
      <Verdict
        icon="circle-slash"
        tone="muted"
        title={report?.status === "cancelled" ? "The search was cancelled" : "No relaxation was found"}
      >
        <Notes {...outcome} />
      </Verdict>
    );
  }
  const { changes, edits, total } = report;
  const isSame =
    edits.count === changes.count &&
    edits.first.every((edit) => changes.first.some(({ description }) => description === edit.description));
  return (
    <Verdict icon="lightbulb" tone="warning" title={`The least relaxation moves ${counted(changes.count, "limit")}`}>
      <Moves moves={changes} label="Limits to move" />
      <p class="muted">
        A solve confirmed that the model is then feasible.{" "}
        {changes.count > 1 && `The moves come to ${formatNumber(total, 6)}, each in its own units.`}
      </p>
      {edits.count === 0 && <p>No edit of the numbers in the model's text does it, so change its data.</p>}
      {edits.count > 0 && !isSame && (
        <>
          <p>With only the numbers in the model's text, the least change is:</p>
          <Moves moves={edits} label="Edits of the text" />
        </>
      )}
      <div class="buttons">
        {edits.count > 0 && !isReadOnly && (
          <Button icon="edit" onClick={() => act({ kind: "applyRelaxation", job })}>
            Make {edits.count === 1 ? "this edit" : `these ${formatCount(edits.count)} edits`} and solve
          </Button>
        )}
      </div>
    </Verdict>
  );
}

function Moves({ moves: { first, count }, label }: { moves: Relaxation["changes"]; label: string }): JSX.Element {
  return (
    <ul class="conflict" tabIndex={0} aria-label={label}>
      {first.map(({ description, range }) => (
        <li>
          {description}. <SourceLink range={range} />
        </li>
      ))}
      {count > first.length && <li class="muted">And {formatCount(count - first.length)} more.</li>}
    </ul>
  );
}
