import type { JSX } from "preact";
import type { Settings } from "../../solver/model/settings";
import type { ViewProps } from "../view-props";
import { Section, Verdict } from "../controls/layout";
import { Notes, NoteText } from "../controls/notices";
import { Button } from "../controls/toolkit";
import { formatSettings } from "../format";
import { act } from "../host";
import type { Note, Outcome, Run } from "../messages";
import { STATUSES } from "../statuses";
import { explainEnding } from "./explain";

interface EndingProps extends Pick<ViewProps, "open"> {
  run: Outcome<Run>;
  hasOptions: boolean;
}

/** How the run ended, why, and the next step to take. */
export function Ending({ run, hasOptions, open }: EndingProps): JSX.Element {
  const { report, overrides, stale, job } = run;
  if (!report || report.status === "invalid") {
    const look = report
      ? { ...STATUSES.invalid, ...explainEnding(report) }
      : { ...STATUSES.cancelled, title: "The solve did not finish" };
    return (
      <Verdict {...look}>
        <Notes {...run} />
      </Verdict>
    );
  }

  const overridden = Object.keys(overrides).length > 0;
  // A fix for a trial run belongs to the trial, not in the model.
  const fix = (settings: Partial<Settings>): void =>
    act(
      overridden || !hasOptions
        ? { kind: "solve", settings: { ...overrides, ...settings } }
        : { kind: "apply", job, settings },
    );
  const { title, meaning } = explainEnding(report);
  const cause = causeOf(run);
  return (
    <Verdict {...STATUSES[report.status]} title={title}>
      {cause && <NoteText {...cause} />}
      <p class={cause ? "muted" : ""}>{meaning}</p>
      {overridden && (
        <p class="muted">
          Set for this run only: <code>{formatSettings(overrides)}</code>
        </p>
      )}
      <div class="buttons">
        {report.status === "diverged" && <Button onClick={() => open("stepsize")}>Find a safe stepsize</Button>}
        {report.conflict && <Button onClick={() => open("solution")}>Show the conflict</Button>}
        {cause?.fixes.map(({ title, settings }) => (
          <Button secondary disabled={!!stale} onClick={() => fix(settings)}>
            {title}
          </Button>
        ))}
      </div>
    </Verdict>
  );
}

/** The notes that the ending does not show, since they would push the charts out of sight. */
export function OtherNotes({ run }: { run: Outcome<Run> }): JSX.Element | null {
  const notes = run.notes.filter((note) => note !== causeOf(run));
  if (notes.length === 0) return null;
  return (
    <Section title="Diagnostics">
      <Notes notes={notes} notesLeftOut={run.notesLeftOut} />
    </Section>
  );
}

/** Notes come gravest first, and every failure has an error that explains it. */
function causeOf({ report, notes }: Outcome<Run>): Note | undefined {
  return report?.status !== "cancelled" && notes.at(0)?.severity === "error" ? notes[0] : undefined;
}
