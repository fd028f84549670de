import { Icon } from "../controls/icon";
import type { Column } from "../controls/virtual-table";
import { formatCount, formatNumber, formatShape, NO_VALUE } from "../format";
import type { ConstraintRow, EntryRow, Located, VariableRow } from "../messages";

const IN_MODEL_ORDER = { key: "position", direction: "ascending", meaning: "as in the model" } as const;

const STATES = {
  conflict: { name: "git-compare", tone: "bad", label: "in the conflict" },
  violated: { name: "error", tone: "bad", label: "violated" },
  holds: { name: "check", tone: "muted", label: "holds" },
} as const;

const NAME: Column<Located> = { title: "Name", weight: 4, cell: ({ name }) => <code title={name}>{name}</code> };

export const VARIABLE_COLUMNS: Column<VariableRow>[] = [
  { ...NAME, weight: 3 },
  { title: "Shape", weight: 4, numeric: true, cell: ({ shape }) => formatShape(shape) },
  { title: "Nonzeros", weight: 4, numeric: true, cell: ({ nonzeros }) => formatCount(nonzeros) },
  { title: "Rank", weight: 2.5, numeric: true, cell: ({ rank }) => rank ?? NO_VALUE },
  { title: "Values", weight: 7, numeric: true, cell: describeValues },
];

export const ENTRY_COLUMNS: Column<EntryRow>[] = [
  { ...NAME, sort: IN_MODEL_ORDER },
  {
    title: "Value",
    weight: 6,
    numeric: true,
    sort: { key: "value", direction: "descending", meaning: "largest magnitude first" },
    cell: ({ value }) => <span class={value === 0 ? "muted" : ""}>{formatNumber(value, 8)}</span>,
  },
];

export const CONSTRAINT_COLUMNS: Column<ConstraintRow>[] = [
  {
    title: "Name",
    weight: 5.5,
    sort: IN_MODEL_ORDER,
    cell: (row) => (
      <span class="with-icon">
        <Icon {...STATES[row.state]} />
        {NAME.cell(row)}
      </span>
    ),
  },
  {
    title: "Violation",
    weight: 4.5,
    numeric: true,
    sort: { key: "violation", direction: "descending", meaning: "worst first" },
    cell: ({ violation, state }) => <span class={state === "holds" ? "muted" : ""}>{formatNumber(violation, 2)}</span>,
  },
  {
    title: "Slack",
    weight: 4.5,
    numeric: true,
    sort: { key: "slack", direction: "ascending", meaning: "tightest first" },
    cell: ({ slack }) => formatNumber(slack),
  },
  {
    title: "Dual",
    weight: 4.5,
    numeric: true,
    sort: { key: "dual", direction: "descending", meaning: "largest magnitude first" },
    cell: ({ dual }) => formatNumber(dual, 5),
  },
];

function describeValues({ least, greatest }: VariableRow): string {
  return least === greatest ? formatNumber(least, 8) : `${formatNumber(least, 3)} to ${formatNumber(greatest, 3)}`;
}
