import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import { Chart, useZoom } from "../charts/chart";
import { Icon } from "../controls/icon";
import { WideTable } from "../controls/layout";
import { Notes, StaleNotice } from "../controls/notices";
import { StatusLabel } from "../controls/status-label";
import { Segments } from "../controls/tabs";
import { counted, formatCount, formatNumber, formatSeconds } from "../format";
import type { PanelState, Sweep } from "../messages";
import { sweepSpec, type SweepMeasure } from "./sweep-specs";

export function SweepResult({ sweep, activity }: Pick<PanelState, "sweep" | "activity">): JSX.Element | null {
  if (activity?.kind === "sweep") {
    return (
      <p class="with-icon muted">
        <Icon name="loading" spin /> {activity.progress?.stage ?? "Starting"}…
      </p>
    );
  }
  if (!sweep) return <p class="caption">Solves once for each value, and charts how the answer and the work change.</p>;
  return (
    <>
      <StaleNotice freshness={sweep.freshness} />
      <Notes {...sweep} />
      {sweep.report && <SweepChart key={sweep.job} sweep={sweep.report} />}
    </>
  );
}

function SweepChart({ sweep }: { sweep: Sweep }): JSX.Element {
  const { points, paths, planned, isParameter } = sweep;
  const zoom = useZoom();
  // A setting changes only the work, not the answer.
  const measures: SweepMeasure[] =
    isParameter && paths.length > 0 ? ["Path", "Nonzeros", "Objective", "Iterations"] : ["Iterations", "Objective"];
  const [measure, setMeasure] = useState(measures[0]);
  const [path, setPath] = useState(paths.at(0));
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
          tabs={paths.map((value) => ({ value, label: value.name }))}
          selected={path}
          onSelect={setPath}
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
      <details>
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
          <th class="numeric">Time</th>
        </tr>
      </thead>
      <tbody>
        {sweep.points.map(({ value, status, objective, iterations, seconds }) => (
          <tr>
            <td class="numeric">{formatNumber(value)}</td>
            <td>
              <StatusLabel status={status} />
            </td>
            <td class="numeric">{formatNumber(objective, 7)}</td>
            <td class="numeric">{formatCount(iterations)}</td>
            <td class="numeric">{formatSeconds(seconds)}</td>
          </tr>
        ))}
      </tbody>
    </WideTable>
  );
}
