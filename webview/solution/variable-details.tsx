import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";

import { Chart, type Zoom } from "../charts/chart";
import type { ChartSpec } from "../charts/spec";
import { useAnswer } from "../host";
import type { HeatMap, Picture } from "../messages";
import { ENTRY_COLUMNS } from "./columns";
import { PagedTable } from "./paged-table";
import { describeCell, describeVariable, pictureSpec } from "./picture-spec";

/**
 * A stem plot or a heat map, and the entries. Zooming into a long vector fetches those that thinning had left out.
 * A scalar needs neither, since its row already shows its value.
 */
export function VariableDetails({
  job,
  picture,
  zoom,
}: {
  job: number;
  picture: Picture;
  zoom: Zoom;
}): JSX.Element | null {
  const spec = useMemo(() => pictureSpec(picture), [picture]);
  const { name: variable, shape } = picture.row;
  if (shape.length === 0) return null;

  const facts = <p class="muted">{describeVariable(picture.row)}</p>;
  return (
    <>
      {picture.kind === "heatMap" ? (
        <HeatMapChart spec={spec} heatMap={picture} facts={facts} />
      ) : (
        <Chart spec={spec} zoom={zoom} controls={facts}>
          {picture.thinned && (
            <p class="caption">Each stretch shows its least and greatest entry. Zoom in for all of them.</p>
          )}
        </Chart>
      )}
      <PagedTable
        title="Entries"
        columns={ENTRY_COLUMNS}
        visibleRows={12}
        firstSort="position"
        usePage={(page) => useAnswer(job, { about: "entries", variable, page })}
      />
    </>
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
  const [height, width] = heatMap.tile;
  return (
    <Chart
      spec={spec}
      size="tall"
      controls={facts}
      onPoint={(point) => setReadout(point && describeCell(heatMap, point))}
    >
      <p class="muted small readout">{readout}</p>
      {height * width > 1 && (
        <p class="caption">
          Each cell shows the largest of {height} × {width} entries.
        </p>
      )}
    </Chart>
  );
}
