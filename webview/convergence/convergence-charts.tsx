import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { Chart, useZoom } from "../charts/chart";
import { Section } from "../controls/layout";
import { Segments } from "../controls/tabs";
import { Button } from "../controls/toolkit";
import { useSaved } from "../host";
import { groupSpec, objectiveSpec, residualSpec, type Plotted } from "./specs";

interface ChartsProps {
  plotted: Plotted;
  /** Absent while the run is under way. */
  gaps?: { asked: boolean; onAsk: () => void };
}

const OBJECTIVE_MODES = [
  { value: false, label: "Value" },
  { value: true, label: "Distance from the last value" },
];

export function ConvergenceCharts({ plotted, gaps }: ChartsProps): JSX.Element {
  const { history } = plotted;
  const zoom = useZoom();
  const [asDistance, setAsDistance] = useSaved("objectiveAsDistance", false);
  const specs = useMemo(
    () => ({
      residuals: residualSpec({ ...plotted, span: zoom[0] }),
      objective: objectiveSpec(plotted, asDistance),
      steps: groupSpec(plotted, "step"),
      violations: groupSpec(plotted, "violation"),
      gaps: groupSpec(plotted, "gap"),
    }),
    [history, zoom[0], asDistance],
  );

  // A model that only asks for a feasible point has nothing to draw.
  const objectiveMoves = history.curves.some(
    ({ group, values }) => group === "objective" && values.some((value) => value !== values[0]),
  );

  return (
    <>
      {" "}
      <Chart spec={specs.residuals} zoom={zoom} size="tall" />
      <div class="chart-grid">
        {objectiveMoves && (
          <Chart spec={specs.objective} zoom={zoom}>
            <Segments label="Objective axis" tabs={OBJECTIVE_MODES} selected={asDistance} onSelect={setAsDistance} />
          </Chart>
        )}
        {specs.steps.series.length > 0 && (
          <Chart spec={specs.steps} zoom={zoom}>
            <p class="caption">How far each block moves in one iteration.</p>
          </Chart>
        )}
        {specs.violations.series.length > 0 && (
          <Chart spec={specs.violations} zoom={zoom}>
            <p class="caption">Each constraint's worst row, relative to that row's size.</p>
          </Chart>
        )}
        {specs.gaps.series.length > 0 ? (
          <Chart spec={specs.gaps} zoom={zoom}>
            <p class="caption">{ABOUT_GAPS}</p>
          </Chart>
        ) : (
          gaps && <GapsOffer title={specs.gaps.title} {...gaps} />
        )}
      </div>
    </>
  );
}

const ABOUT_GAPS = "Either Δp or Δd may rise, but with a small enough α their sum falls at every step.";

function GapsOffer({ title, asked, onAsk }: NonNullable<ChartsProps["gaps"]> & { title: string }): JSX.Element {
  return (
    <Section title={title}>
      {asked ? (
        <p class="muted">This run could not record the gaps.</p>
      ) : (
        <>
          <p class="muted">{ABOUT_GAPS} Each sample costs an inner minimisation, so they are recorded on request.</p>
          <Button secondary onClick={onAsk}>
            Solve again with gaps
          </Button>
        </>
      )}
    </Section>
  );
}
