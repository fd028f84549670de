import type { Column } from "../controls/columns";
import { Icon } from "../controls/icon";
import { formatCount, formatNumber, formatShape, NO_VALUE } from "../format";
import type { ConstraintRow, EntryRow, Located, VariableRow } from "../messages";

const IN_MODEL_ORDER = { key: "position", direction: "ascending", meaning: "as in the model" } as const;

const STATES = {
  violated: { name: "error", tone: "bad", label: "violated" },
  binding: { name: "pinned", tone: "warning", label: "binding" },
  equation: { name: "check", tone: "muted", label: "holds" },
  holds: { name: "check", tone: "muted", label: "holds" },
  unchecked: { name: "question", tone: "muted", label: "not checked" },
} as const;

const BOUNDS = { lower: "at lower", upper: "at upper", fixed: "fixed" };

const NAME: Column<Located> = {
  title: "Name",
  text: ({ name }) => name,
  cell: ({ name }) => <code title={name}>{name}</code>,
};

export const VARIABLE_COLUMNS: Column<VariableRow>[] = [
  NAME,
  { title: "Shape", importance: 3, numeric: true, text: ({ shape }) => formatShape(shape) },
  {
    title: "Nonzeros",
    importance: 2,
    numeric: true,
    text: ({ shape, nonzeros }) => (shape.length > 0 ? formatCount(nonzeros) : NO_VALUE),
  },
  { title: "Rank", importance: 1, numeric: true, text: ({ rank }) => String(rank ?? NO_VALUE) },
  { title: "Values", numeric: true, text: describeValues },
];

export const ENTRY_COLUMNS: Column<EntryRow>[] = [
  { ...NAME, sort: IN_MODEL_ORDER },
  {
    title: "Value",
    numeric: true,
    sort: { key: "value", direction: "descending", meaning: "largest magnitude first" },
    text: ({ value }) => formatNumber(value, 8),
    cell: ({ value }, text) => <span class={value === 0 ? "muted" : ""}>{text}</span>,
  },
  { title: "Bound", importance: 1, numeric: true, text: ({ bound }) => (bound ? BOUNDS[bound] : "") },
  {
    title: "Reduced cost",
    importance: 2,
    numeric: true,
    sort: { key: "dual", direction: "descending", meaning: "largest magnitude first" },
    text: ({ reducedCost }) => (reducedCost === undefined ? "" : formatNumber(reducedCost, 5)),
  },
];

export const CONSTRAINT_COLUMNS: Column<ConstraintRow>[] = [
  {
    ...NAME,
    sort: IN_MODEL_ORDER,
    hasIcon: true,
    cell: (row, text) => (
      <span class="with-icon">
        <Icon {...STATES[row.state]} />
        {NAME.cell?.(row, text)}
      </span>
    ),
  },
  {
    title: "Violation",
    importance: 3,
    numeric: true,
    sort: { key: "violation", direction: "descending", meaning: "worst first" },
    text: ({ violation, state }) => (state === "violated" ? formatNumber(violation, 3) : NO_VALUE),
  },
  {
    title: "Slack",
    importance: 2,
    numeric: true,
    sort: { key: "slack", direction: "ascending", meaning: "tightest first" },
    text: ({ slack, state }) =>
      state === "binding" ? "binding" : state === "equation" ? NO_VALUE : formatNumber(slack),
  },
  {
    title: "Dual",
    numeric: true,
    sort: { key: "dual", direction: "descending", meaning: "largest magnitude first" },
    text: ({ dual }) => formatNumber(dual, 5),
  },
];

function describeValues({ least, greatest }: VariableRow): string {
  if (least === greatest) return formatNumber(least, 8);
  const [from, to] = [formatNumber(least, 3), formatNumber(greatest, 3)];
  return from === to ? `about ${from}` : `${from} to ${to}`;
}
