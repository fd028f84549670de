import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import type { ViewProps } from "../view-props";
import { Chart, useZoom } from "../charts/chart";
import { Icon } from "../controls/icon";
import { Verdict } from "../controls/layout";
import { Notes, StaleNotice } from "../controls/notices";
import { SourceJob } from "../controls/source-link";
import { Segments } from "../controls/tabs";
import { Button, Dropdown } from "../controls/toolkit";
import { formatCount, formatNumber, formatSettings } from "../format";
import { act, useOneOf } from "../host";
import type { Sweep } from "../messages";
import { formatEstimate, SweepPoints } from "./sweep-points";
import { estimateAt, quantitiesOf, quantitySpec, sweepSpec, type SweepMeasure } from "./sweep-specs";

interface SweepProps {
  sweep: Sweep;
  onAdopt?: (value: number) => void;
}

export function SweepResult({ state: { sweep, failedSweep, activity }, open }: ViewProps): JSX.Element | null {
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
  const adopt = (job: number) => (value: number) => {
    // Rounded as it is shown, unless it is a count.
    act({ kind: "adopt", job, value: Number.isInteger(value) ? value : Number(formatNumber(value)) });
    open("solution");
  };
  const onAdopt = sweep?.report?.isParameter && !sweep.stale ? adopt(sweep.job) : undefined;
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
          <Least sweep={sweep.report} onAdopt={onAdopt} />
          <SweepChart key={sweep.job} sweep={sweep.report} onAdopt={onAdopt} />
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

function Least({ sweep: { name, least, points, planned }, onAdopt }: SweepProps): JSX.Element | null {
  if (!least) return null;
  const point = points[least.point];
  const choice = `${name} = ${formatNumber(point.value)}`;
  const isAtAnEnd = least.point === 0 || least.point === planned - 1;
  return (
    <Verdict icon="star-full" tone={onAdopt ? "good" : "muted"} title={`${least.output} is least at ${choice}`}>
      <p>
        There it is {formatEstimate(estimateAt(point, least.output))}.{" "}
        {isAtAnEnd && "That is an end of the range, so a wider range may do better."}
      </p>
      <div class="buttons">
        {onAdopt && (
          <Button icon="edit" onClick={() => onAdopt(point.value)}>
            Use {choice} and solve
          </Button>
        )}
      </div>
    </Verdict>
  );
}

/** A setting changes only the work, not the answer. Outputs come first, since the model asked for them. */
function measuresOf(sweep: Sweep): (SweepMeasure | "Outputs" | "Objective")[] {
  const numbers = quantitiesOf(sweep).length > 1 ? "Outputs" : "Objective";
  if (!sweep.isParameter || sweep.paths.length === 0) return ["Iterations", numbers];
  return numbers === "Outputs" || sweep.least || sweep.average
    ? [numbers, "Path", "Nonzeros", "Iterations"]
    : ["Path", "Nonzeros", numbers, "Iterations"];
}

function tabsOf<Value extends string>(values: Value[]): { value: Value; label: string }[] {
  return values.map((value) => ({ value, label: value }));
}

function SweepChart({ sweep, onAdopt }: SweepProps): JSX.Element {
  const { name, paths, average, least } = sweep;
  const zoom = useZoom();
  const [measures, quantities, pathNames] = [measuresOf(sweep), quantitiesOf(sweep), paths.map((path) => path.name)];
  const [measure, setMeasure] = useOneOf(`measure of ${name} from ${measures[0]}`, measures);
  const [pathName, setPathName] = useOneOf("path", pathNames);
  const [up, setUp] = useOneOf(`up ${least?.output}`, least ? [least.output, ...quantities] : quantities);
  const [across, setAcross] = useOneOf("across", [name, ...quantities]);
  const path = paths.find((candidate) => candidate.name === pathName);
  const isOfNumbers = measure === "Outputs" || measure === "Objective";
  const other = measure === "Outputs" && across !== name ? across : undefined;
  const spec = useMemo(
    () => (isOfNumbers ? quantitySpec(sweep, up, other) : sweepSpec(sweep, measure, path)),
    [sweep, measure, path, up, other],
  );
  const isOfPath = measure === "Path" || measure === "Nonzeros";

  const controls = (
    <>
      <div class="buttons">
        <Segments label="What to chart" tabs={tabsOf(measures)} selected={measure} onSelect={setMeasure} />
        {isOfPath && paths.length > 1 && (
          <Segments label="Variable" tabs={tabsOf(pathNames)} selected={pathName} onSelect={setPathName} />
        )}
      </div>
      {measure === "Outputs" && (
        <div class="form">
          <Dropdown label="Draw" choices={quantities} value={up} onChange={setUp} />
          <Dropdown label="Against" choices={[name, ...quantities]} value={across} onChange={setAcross} />
        </div>
      )}
    </>
  );
  return (
    <Chart spec={spec} zoom={other ? undefined : zoom} size="tall" controls={controls}>
      {isOfNumbers && average && <p class="caption">{spec.subtitle}</p>}
      {isOfPath && average && (
        <p class="caption">
          At {average.name} = {formatNumber(average.values[0])}.
        </p>
      )}
      {measure === "Path" && path && path.movingEntries > path.entries.length && (
        <p class="caption">
          The {path.entries.length} largest of the {formatCount(path.movingEntries)} entries that leave zero.
        </p>
      )}
      <SweepPoints sweep={sweep} quantities={[...new Set([up, other ?? up])]} onAdopt={onAdopt} />
    </Chart>
  );
}
