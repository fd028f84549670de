import type { JSX } from "preact";
import type { Settings } from "../../solver/model/settings";
import type { ViewProps } from "../app";
import { Section, Verdict } from "../controls/layout";
import { Notes } from "../controls/notices";
import { Button } from "../controls/toolkit";
import { counted, formatSettings } from "../format";
import { act } from "../host";
import type { Outcome, Run } from "../messages";
import { STATUSES } from "../statuses";
import { explainEnding } from "./explain";

interface EndingProps extends Pick<ViewProps, "open"> {
  run: Outcome<Run>;
  hasOptions: boolean;
}

/** How the run ended, why, and the next step to take. */
export function Ending({ run, hasOptions, open }: EndingProps): JSX.Element {
  const { report, overrides, freshness } = run;
  const notes = run.notes.slice(0, leadingNotes(run));
  if (!report) {
    return (
      <Verdict icon="circle-slash" tone="muted" title="The solve did not finish">
        <Notes notes={notes} />
      </Verdict>
    );
  }

  const overridden = Object.keys(overrides).length > 0;
  // A fix for a trial run belongs to the trial, not in the model.
  const fix = (settings: Partial<Settings>): void =>
    act(
      overridden || !hasOptions
        ? { kind: "solve", settings: { ...overrides, ...settings } }
        : { kind: "apply", settings },
    );
  const { title, meaning } = explainEnding(report);
  return (
    <Verdict {...STATUSES[report.status]} title={title}>
      <p>{meaning}</p>
      {overridden && (
        <p class="muted">
          Set for this run only: <code>{formatSettings(overrides)}</code>
        </p>
      )}
      <Notes notes={notes} onFix={freshness === "current" ? fix : undefined} />
      <NextStep report={report} open={open} />
    </Verdict>
  );
}

/** The notes that are not the reason for the ending. */
export function OtherNotes({ run }: { run: Outcome<Run> }): JSX.Element | null {
  const notes = run.notes.slice(leadingNotes(run));
  if (notes.length + run.notesLeftOut === 0) return null;
  return (
    <Section title="Diagnostics">
      <Notes notes={notes} notesLeftOut={run.notesLeftOut} />
    </Section>
  );
}

/** Notes come gravest first. The first gives the cause, and the rest would push the charts out of sight. */
function leadingNotes({ report, notes }: Outcome<Run>): number {
  if (!report || report.status === "invalid") return notes.length;
  return report.status !== "cancelled" && notes.at(0)?.severity === "error" ? 1 : 0;
}

function NextStep({ report, open }: { report: Run } & Pick<ViewProps, "open">): JSX.Element | null {
  if (report.status === "diverged") {
    return (
      <Button icon="arrow-right" onClick={() => open("stepsize")}>
        Find a stepsize that converges
      </Button>
    );
  }
  if (!report.conflict) return null;
  return (
    <Button icon="arrow-right" onClick={() => open("solution")}>
      Show the conflict of {counted(report.conflict.total, "requirement")}
    </Button>
  );
}
