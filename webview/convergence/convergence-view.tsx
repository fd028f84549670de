import type { JSX } from "preact";
import type { ViewProps } from "../app";
import { Empty, Figures, Verdict } from "../controls/layout";
import { SOLVE_AGAIN, StaleNotice } from "../controls/notices";
import { Button } from "../controls/toolkit";
import { act } from "../host";
import { ConvergenceCharts } from "./convergence-charts";
import { Ending, OtherNotes } from "./ending";
import { figuresOfProgress, figuresOfRun } from "./explain";
import { RunDetails } from "./run-details";

export function ConvergenceView({ state: { activity, run, model }, open }: ViewProps): JSX.Element {
  const live = activity?.kind === "solve" ? activity : undefined;
  if (!live && !run) return <NotSolvedYet />;

  const ended = live ? null : run;
  const report = ended?.report?.status === "invalid" ? undefined : ended?.report;
  const figures = live?.progress ? figuresOfProgress(live.progress) : report && figuresOfRun(report);
  const plotted = live?.progress ?? (report && { history: report.history, tolerance: report.settings.tolerance });
  const recordGaps = (): void => act({ kind: "solve", settings: { ...run?.overrides, gaps: true } });
  return (
    <>
      {ended && <StaleNotice freshness={ended.freshness} again={SOLVE_AGAIN} />}
      {ended ? (
        <Ending run={ended} hasOptions={!!model?.hasOptions} open={open} />
      ) : (
        <Verdict icon="loading" tone="muted" title="Solving">
          <p>{live?.progress?.stage ?? "Starting"}…</p>
        </Verdict>
      )}
      {figures && <Figures figures={figures} />}
      {plotted && plotted.history.curves.length > 0 && (
        <ConvergenceCharts
          key={live?.job ?? run?.job}
          history={plotted.history}
          tolerance={plotted.tolerance}
          gaps={report && { asked: report.settings.gaps, onAsk: recordGaps }}
        />
      )}
      {ended && report && <OtherNotes run={ended} />}
      {report && <RunDetails run={report} />}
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
