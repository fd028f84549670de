import { formatNumber } from "../../model/naming";
import type { ConstraintReport, SolveReport, VariableReport } from "../../model/report";
import type { Statement } from "../syntax/tree";
import { countOf, formatCount } from "../wording";

/** Up to this many entries are listed; more are summarised. */
const FEW_ENTRIES = 6;

type RowResults = Pick<ConstraintReport, "duals" | "slack" | "violation">;

/** `x{3}` and `band (lower)` come from the statements that declare x and band. */
function declaredName(reported: string): string {
  return reported.replace(/[{[].*| \((?:lower|upper)\)$/, "");
}

function append<Item>(lists: Map<string, Item[]>, name: string, item: Item): void {
  if (!lists.get(declaredName(name))?.push(item)) lists.set(declaredName(name), [item]);
}

/** `noun` is what one entry is called. */
function summarise(noun: "value" | "dual", arrays: Float64Array[], canList: boolean): string {
  let [count, nonzero, least, greatest] = [0, 0, Infinity, -Infinity];
  for (const array of arrays) {
    count += array.length;
    for (const value of array) {
      if (value !== 0) nonzero++;
      least = Math.min(least, value);
      greatest = Math.max(greatest, value);
    }
  }
  if (count === 1) return `${noun} ${formatNumber(least)}`;
  if (least === greatest) return `${noun}s all ${formatNumber(least)}`;
  if (canList && count <= FEW_ENTRIES)
    return `${noun}s [${arrays.flatMap((array) => Array.from(array, (value) => formatNumber(value))).join(", ")}]`;
  const extent = `${noun}s from ${formatNumber(least)} to ${formatNumber(greatest)}`;
  return nonzero < count ? `${formatCount(nonzero)} of ${formatCount(count)} nonzero, ${extent}` : extent;
}

function describeRows(rows: RowResults[], tolerance: number): string {
  let [count, failing, worst] = [0, 0, 0];
  for (const { violation, slack } of rows) {
    count += violation.length;
    violation.forEach((amount, at) => {
      if (amount <= tolerance) return;
      failing++;
      worst = Math.max(worst, -slack[at]);
    });
  }
  if (failing > 0 && count === 1) return `violated by ${formatNumber(worst)}`;
  if (failing > 0)
    return `${formatCount(failing)} of ${countOf(count, "row")} violated, by up to ${formatNumber(worst)}`;
  const duals = summarise(
    "dual",
    rows.map((row) => row.duals),
    true,
  );
  const [
    {
      duals: [dual],
      slack: [slack],
    },
  ] = rows;
  return count === 1 && slack > Math.max(tolerance, Math.abs(dual)) ? `${duals}, slack ${formatNumber(slack)}` : duals;
}

/** A run's results by the statement that they belong to, in a few words each. */
export class ResultsByStatement {
  private readonly variables = new Map<string, VariableReport[]>();
  private readonly constraints = new Map<string, RowResults[]>();
  private readonly conflict: Set<string>;
  /** The last iterate of a model that has no answer would only mislead. */
  private readonly hasPoint: boolean;

  constructor(private readonly report: SolveReport) {
    this.conflict = new Set(report.conflict?.map(declaredName));
    this.hasPoint = report.status !== "infeasible" && report.status !== "unbounded";
    for (const variable of report.variables) append(this.variables, variable.name, variable);
    for (const constraint of report.constraints) {
      const { name, members, duals, slack, violation } = constraint;
      if (!members) append(this.constraints, name, constraint);
      members?.forEach((member, at) => {
        const entry = (values: Float64Array): Float64Array => values.subarray(at, at + 1);
        append(this.constraints, member.name, {
          duals: entry(duals),
          slack: entry(slack),
          violation: entry(violation),
        });
      });
    }
  }

  /** `line` is where the statement starts, which names a constraint that has no name. */
  describe(statement: Statement, line: number): string | undefined {
    if (statement.kind === "var") return this.describeVariable(statement.name.text);
    if (statement.kind === "constraint") return this.describeConstraint(statement.name?.text ?? `line ${line}`);
    const { objective, status } = this.report;
    if (statement.kind !== "objective") return undefined;
    const outcome = status.replace("_", " ");
    if (objective === null) return outcome;
    return `value ${formatNumber(objective)}${status === "solved" ? "" : ` (${outcome})`}`;
  }

  private describeVariable(name: string): string | undefined {
    const blocks = this.variables.get(name);
    if (this.conflict.has(name) && !this.constraints.has(name)) return "bounds in the conflict";
    if (!blocks || !this.hasPoint) return undefined;
    const [{ shape, rank }] = blocks;
    const canList = blocks.length === 1 ? shape.length < 2 : blocks.every((block) => block.shape.length === 0);
    const values = summarise(
      "value",
      blocks.map((block) => block.values),
      canList,
    );
    return blocks.length === 1 && rank !== undefined ? `rank ${rank}, ${values}` : values;
  }

  private describeConstraint(name: string): string | undefined {
    if (this.conflict.has(name)) return "in the conflict";
    const rows = this.constraints.get(name);
    return rows && this.hasPoint ? describeRows(rows, this.report.settings.tolerance) : undefined;
  }
}
