import type { JSX } from "preact";
import { hasPoint } from "../../solver/model/entries";
import type { ViewProps } from "../view-props";
import { useZoom } from "../charts/chart";
import { Icon } from "../controls/icon";
import { Empty, Figures, type Figure } from "../controls/layout";
import { Notes, SOLVE_AGAIN, StaleNotice } from "../controls/notices";
import { Segments } from "../controls/tabs";
import { NotSolvedYet } from "../convergence/convergence-view";
import { formatCount, formatNumber } from "../format";
import { useAnswer, useChoice, useSaved } from "../host";
import type { Run, VariableRow } from "../messages";
import { STATUSES } from "../statuses";
import { CONSTRAINT_COLUMNS, VARIABLE_COLUMNS } from "./columns";
import { Conflict } from "./conflict";
import { PagedTable } from "./paged-table";
import { LeastRelaxation } from "./relaxation";
import { VariableDetails } from "./variable-details";

const MOST_OUTPUT_FIGURES = 6;

export function SolutionView({ state }: ViewProps): JSX.Element {
  const { run, activity, relaxation } = state;
  const isRelaxing = !!relaxation || activity?.kind === "relax";
  if (!run && isRelaxing) return <LeastRelaxation {...state} />;
  if (!run) return activity?.kind === "solve" ? <Empty icon="loading" title="Solving" /> : <NotSolvedYet />;
  const { report, job } = run;
  return (
    <>
      <LeastRelaxation {...state} />
      <StaleNotice stale={run.stale} again={SOLVE_AGAIN} />
      {report?.conflict ? (
        <Conflict conflict={report.conflict} canRelax={!activity && relaxation?.report?.status !== "relaxed"} />
      ) : report && hasPoint(report.status) && report.size.entries > 0 ? (
        <Values job={job} report={report} />
      ) : (
        <Empty icon="table" title="There are no values to show">
          {report?.status === "solved" ? <p>They were too many to keep through the reload.</p> : <Notes {...run} />}
        </Empty>
      )}
    </>
  );
}

function Values({ job, report }: { job: number; report: Run }): JSX.Element {
  const { size, status } = report;
  const [wanted, setPart] = useSaved("solutionPart", "variables");
  const parts = [
    { value: "variables", label: "Variables", count: size.entries } as const,
    { value: "outputs", label: "Outputs", count: size.outputs } as const,
    { value: "constraints", label: "Constraints", count: size.rows } as const,
  ].filter(({ count }) => count > 0);
  const part = parts.find(({ value }) => value === wanted)?.value ?? "variables";
  return (
    <>
      {status !== "solved" && (
        <p class="with-icon">
          <Icon name="warning" tone="warning" />
          {STATUSES[status].label}: these values are the last iterate, not a solution.
        </p>
      )}
      <Figures figures={figuresOf(report)} />
      {parts.length > 1 && <Segments label="Part of the solution" tabs={parts} selected={part} onSelect={setPart} />}
      {part === "constraints" ? (
        <Constraints job={job} />
      ) : (
        <Variables key={`${part} ${size.blocks} ${size.entries}`} job={job} among={part} />
      )}
    </>
  );
}

/** The chosen variable lasts from run to run, and its zoom as long as the model keeps its sizes. */
function Variables({ job, among }: { job: number; among: "variables" | "outputs" }): JSX.Element {
  const [variable, setVariable] = useChoice(among, "");
  const zoom = useZoom();
  const picture = useAnswer(job, { about: "picture", among, variable, span: zoom[0] });
  const choose = ({ name }: VariableRow): void => {
    setVariable(name);
    zoom[1](undefined);
  };
  return (
    <>
      <PagedTable
        title={among === "outputs" ? "Outputs" : "Blocks"}
        columns={VARIABLE_COLUMNS}
        visibleRows={6}
        firstSort="position"
        usePage={(page) => useAnswer(job, { about: among, page })}
        isSelected={(row) => row.name === picture?.row.name}
        onChoose={choose}
      />
      {picture && <VariableDetails key={picture.row.name} job={job} picture={picture} zoom={zoom} />}
    </>
  );
}

function Constraints({ job }: { job: number }): JSX.Element {
  return (
    <>
      <PagedTable
        title="Rows"
        columns={CONSTRAINT_COLUMNS}
        visibleRows={18}
        firstSort="violation"
        usePage={(page) => useAnswer(job, { about: "constraints", page })}
      />
      <p class="caption">
        Slack is the distance to the nearer limit, and a binding row has none. The dual, or shadow price, is the
        objective's slope in the right-hand side. Click a row to see its line.
      </p>
    </>
  );
}

function figuresOf({ objective, status, size, scalarOutputs }: Run): Figure[] {
  const outputs = scalarOutputs.slice(0, MOST_OUTPUT_FIGURES);
  const [label, count] = status === "solved" ? ["Binding", size.bindingRows] : ["Violated", size.violatedRows];
  const rows = [
    { label: "Constraint rows", value: formatCount(size.rows) },
    { label, value: formatCount(count) },
  ];
  return [
    { label: "Objective", value: formatNumber(objective, 8) },
    ...outputs.map(({ name, value }) => ({ label: name, value: formatNumber(value, 6) })),
    { label: "Unknowns", value: formatCount(size.entries) },
    ...(size.rows > 0 ? rows : []),
  ];
}
