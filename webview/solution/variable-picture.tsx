import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import { sizeOf } from "../../solver/model/problem";
import { Chart, useZoom } from "../charts/chart";
import { largestMagnitude } from "../charts/painters";
import type { ChartSpec } from "../charts/spec";
import { formatNumber } from "../format";
import { useAnswer } from "../host";
import type { HeatMap } from "../messages";
import { describeCell, describeVariable, pictureSpec } from "./picture-spec";

/** A stem plot or a heat map. Zooming into a long vector fetches the entries that thinning had left out. */
export function VariablePicture({ job, variable }: { job: number; variable: number }): JSX.Element | null {
  const zoom = useZoom();
  const picture = useAnswer(job, { about: "picture", variable, span: zoom[0] });
  const spec = useMemo(() => picture && pictureSpec(picture), [picture]);
  if (!picture || !spec || sizeOf(picture.row.shape) <= 1) return null;

  const facts = <p class="muted">{describeVariable(picture.row)}</p>;
  if (picture.kind === "heatMap") return <HeatMapChart spec={spec} heatMap={picture} facts={facts} />;
  return (
    <Chart spec={spec} zoom={zoom} controls={facts}>
      {picture.thinned && (
        <p class="caption">Each stretch shows its least and greatest entry. Zoom in for all of them.</p>
      )}
    </Chart>
  );
}

function HeatMapChart({
  spec,
  heatMap,
  facts,
}: {
  spec: ChartSpec;
  heatMap: HeatMap;
  facts: JSX.Element;
}): JSX.Element {
  const [readout, setReadout] = useState<string>();
  const largest = useMemo(() => largestMagnitude(heatMap), [heatMap]);
  const [height, width] = heatMap.tile;
  return (
    <Chart
      spec={spec}
      size="tall"
      controls={facts}
      onPoint={(point) => setReadout(point && describeCell(heatMap, point))}
    >
      <div class="heat-scale small">
        <span>{formatNumber(-largest, 3)}</span>
        <span class="heat-ramp" />
        <span>{formatNumber(largest, 3)}</span>
        <span class="muted readout">{readout}</span>
      </div>
      {height * width > 1 && (
        <p class="caption">
          Each cell shows the largest of {height} × {width} entries.
        </p>
      )}
    </Chart>
  );
}
