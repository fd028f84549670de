import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { Chart, useZoom } from "../charts/chart";
import { Swatch } from "../charts/legend";
import { Icon } from "../controls/icon";
import { WideTable } from "../controls/layout";
import { Notes } from "../controls/notices";
import { StatusLabel } from "../controls/status-label";
import { Segments } from "../controls/tabs";
import { IconButton } from "../controls/toolkit";
import { formatCount, formatNumber, formatSeconds } from "../format";
import { act, useSaved } from "../host";
import type { ComparedRun, PanelState } from "../messages";
import { bestRun, COMPARED_CURVES, describeSettings, inkOf, overlaySpec } from "./overlay-spec";

export function RunOverlay({ state: { compared, activity, model, run } }: { state: PanelState }): JSX.Element {
  const zoom = useZoom();
  const [curve, setCurve] = useSaved("comparedCurve", "primal");
  const live = activity?.kind === "solve" ? activity.progress?.history.curves : undefined;
  const spec = useMemo(() => overlaySpec(compared, live, curve), [compared, live, curve]);
  const refusal = run?.report?.status === "invalid" && <Notes {...run} />;
  if (compared.length === 0 && !live)
    return refusal || <p class="muted">Each run is drawn here, over the earlier ones.</p>;

  const controls = <Segments label="Curve to compare" tabs={COMPARED_CURVES} selected={curve} onSelect={setCurve} />;
  return (
    <>
      {refusal}
      <Chart spec={spec} zoom={zoom} size="tall" controls={controls}>
        <RunTable runs={compared} canKeep={!!model?.hasOptions} />
      </Chart>
    </>
  );
}

function RunTable({ runs, canKeep }: { runs: ComparedRun[]; canKeep: boolean }): JSX.Element {
  const keep = ({ job, settings: { method, rho, alpha } }: ComparedRun): void =>
    act({ kind: "apply", job, settings: { method, rho, alpha } });
  const best = bestRun(runs);
  return (
    <WideTable title="Compared runs">
      <thead>
        <tr>
          <th>Run</th>
          <th>Settings</th>
          <th>
            <span class="status-word">Status</span>
          </th>
          <th class="numeric">Objective</th>
          <th class="numeric">Iterations</th>
          <th class="numeric optional">Time</th>
          <td class="row-action">
            <IconButton
              icon="clear-all"
              label="Clear the earlier runs"
              disabled={runs.length < 2}
              onClick={() => act({ kind: "clearRuns" })}
            />
          </td>
        </tr>
      </thead>
      <tbody>
        {runs.toReversed().map((run) => (
          <tr key={run.ordinal} class={run === best ? "best" : run.stale && "muted"}>
            <td>
              <span class="with-icon">
                <Swatch ink={inkOf(run)} style="dots" /> {run.ordinal}
              </span>
            </td>
            <td class="wrapped">{describeSettings(run)}</td>
            <td>
              <StatusLabel status={run.status} outdated={!!run.stale} />
            </td>
            <td class="numeric">{formatNumber(run.objective, 7)}</td>
            <td class="numeric">
              <span class="with-icon">
                {run === best && <Icon name="star-full" tone="good" label="Solved in the fewest iterations" />}
                {formatCount(run.iterations)}
              </span>
            </td>
            <td class="numeric optional">{formatSeconds(run.seconds)}</td>
            <td class="row-action">
              {canKeep && (
                <IconButton
                  icon="edit"
                  label={`Write the settings of run ${run.ordinal} into the model`}
                  disabled={!!run.stale}
                  onClick={() => keep(run)}
                />
              )}
            </td>
          </tr>
        ))}
      </tbody>
    </WideTable>
  );
}
