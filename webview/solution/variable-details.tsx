import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import { Chart, type Zoom } from "../charts/chart";
import type { ChartSpec } from "../charts/spec";
import { Segments } from "../controls/tabs";
import { useAnswer, useChoice } from "../host";
import type { HeatMap, Picture } from "../messages";
import { ENTRY_COLUMNS } from "./columns";
import { Images } from "./images";
import { PagedTable } from "./paged-table";
import { describeCell, describeVariable, pictureSpec } from "./picture-spec";

const LOOKS = [
  { value: "heatMap", label: "Heat map" },
  { value: "image", label: "Picture" },
] as const;

/** A chart, except of a scalar, and the entries. Zooming into a long vector fetches those that thinning had left out. */
export function VariableDetails({ job, picture, zoom }: { job: number; picture: Picture; zoom: Zoom }): JSX.Element {
  const spec = useMemo(() => pictureSpec(picture), [picture]);
  const { name: variable, shape } = picture.row;
  const facts = <p class="muted">{describeVariable(picture.row)}</p>;
  return (
    <>
      {picture.kind === "heatMap" && <Matrix job={job} spec={spec} heatMap={picture} facts={facts} />}
      {picture.kind === "bars" && <Chart spec={spec} controls={facts} />}
      {picture.kind === "stems" && shape.length > 0 && (
        <Chart spec={spec} zoom={zoom} size={picture.labels ? "tall" : "short"} controls={facts}>
          {picture.thinned && (
            <p class="caption">Each stretch shows its least and greatest entry. Zoom in for all of them.</p>
          )}
        </Chart>
      )}
      <PagedTable
        title="Entries"
        subject={variable}
        columns={ENTRY_COLUMNS}
        visibleRows={12}
        firstSort="position"
        usePage={(page) => useAnswer(job, { about: "entries", variable, page })}
      />
    </>
  );
}

interface MatrixProps {
  job: number;
  spec: ChartSpec;
  heatMap: HeatMap;
  facts: JSX.Element;
}

function Matrix({ job, spec, heatMap, facts }: MatrixProps): JSX.Element {
  const [readout, setReadout] = useState<string>();
  const [look, setLook] = useChoice(`look of ${spec.title}`, heatMap.isPicture ? "image" : "heatMap");
  const [height, width] = heatMap.tile;
  const controls = (
    <div class="buttons">
      <Segments label="How to draw it" tabs={LOOKS} selected={look} onSelect={setLook} />
      {facts}
    </div>
  );
  if (look === "image") return <Images job={job} variable={spec.title} controls={controls} />;
  return (
    <Chart
      spec={spec}
      size="tall"
      controls={controls}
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
