import type { JSX } from "preact";
import type { ViewProps } from "../app";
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
import { VariableDetails } from "./variable-details";

const PARTS = [
  { value: "variables", label: "Variables" },
  { value: "constraints", label: "Constraints" },
] as const;

export function SolutionView({ state: { run, activity } }: ViewProps): JSX.Element {
  const [part, setPart] = useSaved("solutionPart", "variables");
  if (!run) return activity?.kind === "solve" ? <Empty icon="loading" title="Solving" /> : <NotSolvedYet />;

  const { report, job } = run;
  const stale = <StaleNotice stale={run.stale} again={SOLVE_AGAIN} />;
  const conflict = report?.conflict && <Conflict {...report.conflict} />;
  if (!report?.size.entries) {
    return (
      <>
        {stale}
        {conflict || (
          <Empty icon="table" title="There are no values to show">
            {report?.status === "solved" ? <p>They were too many to keep through the reload.</p> : <Notes {...run} />}
          </Empty>
        )}
      </>
    );
  }
  return (
    <>
      {stale}
      {conflict}
      {report.status !== "solved" && (
        <p class="with-icon">
          <Icon name="warning" tone="warning" />
          {STATUSES[report.status].label}: these values are the last iterate, not a solution.
        </p>
      )}
      <Figures figures={figuresOf(report)} />
      {report.size.rows > 0 && (
        <Segments label="Part of the solution" tabs={PARTS} selected={part} onSelect={setPart} />
      )}
      {part === "constraints" && report.size.rows > 0 ? (
        <Constraints job={job} />
      ) : (
        <Variables key={`${report.size.blocks} ${report.size.entries}`} job={job} />
      )}
    </>
  );
}

/** The chosen variable lasts from run to run, and its zoom as long as the model keeps its sizes. */
function Variables({ job }: { job: number }): JSX.Element {
  const [variable, setVariable] = useChoice("variable", "");
  const zoom = useZoom();
  const picture = useAnswer(job, { about: "picture", variable, span: zoom[0] });
  const choose = ({ name }: VariableRow): void => {
    setVariable(name);
    zoom[1](undefined);
  };
  return (
    <>
      <PagedTable
        title="Blocks"
        columns={VARIABLE_COLUMNS}
        visibleRows={6}
        firstSort="position"
        usePage={(page) => useAnswer(job, { about: "variables", page })}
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
        Slack is the distance to the nearer bound. The dual is the objective's slope in the right-hand side. Violation
        is relative to the row's size. Click a row to see its line.
      </p>
    </>
  );
}

function figuresOf({ objective, size }: Run): Figure[] {
  return [
    { label: "Objective", value: formatNumber(objective, 8) },
    { label: "Unknowns", value: formatCount(size.entries) },
    { label: "Constraint rows", value: formatCount(size.rows) },
    { label: "Violated", value: formatCount(size.violatedRows) },
  ];
}
