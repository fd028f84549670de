import type { JSX } from "preact";
import type { ViewProps } from "../view-props";
import { Empty, Figures, Verdict } from "../controls/layout";
import { SOLVE_AGAIN, StaleNotice } from "../controls/notices";
import { Button } from "../controls/toolkit";
import { act } from "../host";
import { ConvergenceCharts } from "./convergence-charts";
import { Ending, OtherNotes } from "./ending";
import { figuresOfProgress, figuresOfRun } from "./explain";
import { RunDetails } from "./run-details";
import { plottedOf } from "./specs";

export function ConvergenceView({ state: { activity, run, model }, open }: ViewProps): JSX.Element {
  const live = activity?.kind === "solve" ? activity : undefined;
  if (!live && !run) return <NotSolvedYet />;

  // The last run stays until the new one has curves, so that the page does not collapse and lose its scroll position.
  const progress = live?.progress?.history.curves.length ? live.progress : undefined;
  const report = progress || run?.report?.status === "invalid" ? undefined : run?.report;
  const figures = progress ? figuresOfProgress(progress) : report && figuresOfRun(report);
  const plotted = progress ?? (report && plottedOf(report));
  const recordGaps = (): void => act({ kind: "solve", settings: { ...run?.overrides, gaps: true } });
  return (
    <>
      {run && !live && <StaleNotice stale={run.stale} again={SOLVE_AGAIN} />}
      {run && !live ? (
        <Ending run={run} hasOptions={!!model?.hasOptions} open={open} />
      ) : (
        <Verdict icon="loading" tone="muted" title="Solving">
          <p>{live?.progress?.stage ?? "Starting"}…</p>
        </Verdict>
      )}
      <div class="stack" inert={!!live && !progress}>
        {figures && <Figures figures={figures} />}
        {plotted && plotted.history.curves.length > 0 && (
          <ConvergenceCharts
            key={progress ? live?.job : run?.job}
            plotted={plotted}
            gaps={report && { asked: report.settings.gaps, onAsk: recordGaps }}
          />
        )}
        {run && report && <OtherNotes run={run} />}
        {report && <RunDetails run={report} />}
      </div>
    </>
  );
}

export function NotSolvedYet(): JSX.Element {
  return (
    <Empty icon="graph-line" title="This model has not been solved yet">
      <p>Solve it to watch the residuals fall, and to see its solution and how each constraint holds.</p>
      <Button icon="play" onClick={() => act({ kind: "solve" })}>
        Solve this model
      </Button>
    </Empty>
  );
}
