import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { Chart, useZoom } from "../charts/chart";
import { Icon } from "../controls/icon";
import { WideTable } from "../controls/layout";
import { Notes, StaleNotice } from "../controls/notices";
import { SourceJob } from "../controls/source-link";
import { StatusLabel } from "../controls/status-label";
import { Segments } from "../controls/tabs";
import { counted, formatCount, formatNumber, formatSeconds, formatSettings } from "../format";
import { useChoice } from "../host";
import type { PanelState, Sweep } from "../messages";
import { sweepSpec, type SweepMeasure } from "./sweep-specs";

export function SweepResult({ sweep, failedSweep, activity }: PanelState): JSX.Element | null {
  if (activity?.kind === "sweep") {
    return (
      <p class="with-icon muted">
        <Icon name="loading" spin /> {activity.progress?.stage ?? "Starting"}…
      </p>
    );
  }
  if (!sweep && !failedSweep) {
    return <p class="caption">Solves once for each value, and charts how the answer and the work change.</p>;
  }
  return (
    <>
      {failedSweep && (
        <SourceJob.Provider value={failedSweep.job}>
          <Notes {...failedSweep} />
          {sweep && <p class="muted">The sweep before it:</p>}
        </SourceJob.Provider>
      )}
      {sweep?.report && (
        <SourceJob.Provider value={sweep.job}>
          <StaleNotice stale={sweep.stale} />
          <Notes {...sweep} />
          <SweepChart key={sweep.job} sweep={sweep.report} />
          {Object.keys(sweep.overrides).length > 0 && (
            <p class="muted">
              Set for this sweep only: <code>{formatSettings(sweep.overrides)}</code>
            </p>
          )}
        </SourceJob.Provider>
      )}
    </>
  );
}

function SweepChart({ sweep }: { sweep: Sweep }): JSX.Element {
  const { points, paths, planned, isParameter } = sweep;
  const zoom = useZoom();
  // A setting changes only the work, not the answer.
  const measures: SweepMeasure[] =
    isParameter && paths.length > 0 ? ["Path", "Nonzeros", "Objective", "Iterations"] : ["Iterations", "Objective"];
  const [wanted, setMeasure] = useChoice(isParameter ? "paramMeasure" : "settingMeasure", measures[0]);
  const measure = measures.includes(wanted) ? wanted : measures[0];
  const [pathName, setPathName] = useChoice("path", "");
  const path = paths.find(({ name }) => name === pathName) ?? paths.at(0);
  const spec = useMemo(() => sweepSpec(sweep, measure, path), [sweep, measure, path]);
  const solved = points.filter(({ status }) => status === "solved").length;

  const controls = (
    <div class="buttons">
      <Segments
        label="What to chart"
        tabs={measures.map((value) => ({ value, label: value }))}
        selected={measure}
        onSelect={setMeasure}
      />
      {(measure === "Path" || measure === "Nonzeros") && paths.length > 1 && (
        <Segments
          label="Variable"
          tabs={paths.map(({ name }) => ({ value: name, label: name }))}
          selected={path?.name ?? ""}
          onSelect={setPathName}
        />
      )}
    </div>
  );
  return (
    <Chart spec={spec} zoom={zoom} size="tall" controls={controls}>
      {measure === "Path" && path && path.movingEntries > path.entries.length && (
        <p class="caption">
          The {path.entries.length} largest of the {formatCount(path.movingEntries)} entries that leave zero.
        </p>
      )}
      <details open={solved === 0}>
        <summary>
          {solved} of {counted(planned, "value")} solved
          {points.length < planned && `; it stopped after ${points.length}`}
        </summary>
        <PointTable sweep={sweep} />
      </details>
    </Chart>
  );
}

function PointTable({ sweep }: { sweep: Sweep }): JSX.Element {
  return (
    <WideTable title="Points of the sweep">
      <thead>
        <tr>
          <th class="numeric">{sweep.name}</th>
          <th>Status</th>
          <th class="numeric">Objective</th>
          <th class="numeric">Iterations</th>
          <th class="numeric optional">Time</th>
        </tr>
      </thead>
      <tbody>
        {sweep.points.map(({ value, status, reason, objective, iterations, seconds }) => (
          <>
            <tr class={reason && "continued"}>
              <td class="numeric">{formatNumber(value)}</td>
              <td>
                <StatusLabel status={status} />
              </td>
              <td class="numeric">{formatNumber(objective, 7)}</td>
              <td class="numeric">{formatCount(iterations)}</td>
              <td class="numeric optional">{formatSeconds(seconds)}</td>
            </tr>
            {reason && (
              <tr>
                <td />
                <td class="wrapped caption" colSpan={4}>
                  {reason}
                </td>
              </tr>
            )}
          </>
        ))}
      </tbody>
    </WideTable>
  );
}
