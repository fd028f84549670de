import type { ConstraintReport, SolveReport, VariableReport } from "../../model/report";
import type { Statement } from "../syntax/tree";
import { countOf, formatNumber } from "../wording";

/** Up to this many entries are listed; more are summarised. */
const FEW_ENTRIES = 6;

type RowResults = Pick<ConstraintReport, "duals" | "slack" | "violation">;

/** `x{3}` and `band (lower)` come from the statements that declare x and band. */
function declaredName(reported: string): string {
  return reported.replace(/\{.*| \((?:lower|upper)\)$/, "");
}

function append<Item>(lists: Map<string, Item[]>, name: string, item: Item): void {
  if (!lists.get(declaredName(name))?.push(item)) lists.set(declaredName(name), [item]);
}

function summarise(arrays: Float64Array[], canList: boolean): string {
  let [count, nonzero, least, greatest] = [0, 0, Infinity, -Infinity];
  for (const array of arrays) {
    count += array.length;
    for (const value of array) {
      if (value !== 0) nonzero++;
      least = Math.min(least, value);
      greatest = Math.max(greatest, value);
    }
  }
  if (count === 1) return formatNumber(least);
  if (least === greatest) return `${formatNumber(least)} in all ${formatNumber(count)} entries`;
  if (canList && count <= FEW_ENTRIES)
    return `[${arrays.flatMap((array) => Array.from(array, formatNumber)).join(", ")}]`;
  const extent = `from ${formatNumber(least)} to ${formatNumber(greatest)}`;
  return nonzero < count ? `${formatNumber(nonzero)} of ${formatNumber(count)} nonzero, ${extent}` : extent;
}

/** A run's results by the statement that they belong to, in a few words each. */
export class ResultsByStatement {
  private readonly variables = new Map<string, VariableReport[]>();
  private readonly constraints = new Map<string, RowResults[]>();

  constructor(private readonly report: SolveReport) {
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
    if (!blocks) return undefined;
    const [{ shape, rank }] = blocks;
    const isPlain = blocks.length === 1 ? shape.length < 2 : blocks.every((block) => block.shape.length === 0);
    const values = summarise(
      blocks.map((block) => block.values),
      isPlain,
    );
    const label = /^[[\d-]/.test(values) && !values.includes("nonzero") ? "value " : "";
    return `${blocks.length === 1 && rank !== undefined ? `rank ${rank}, ` : ""}${label}${values}`;
  }

  private describeConstraint(name: string): string | undefined {
    const { conflict = [], settings, status } = this.report;
    if (conflict.some((member) => declaredName(member).replace(/\[.*/, "") === name)) return "in the conflict";
    const rows = this.constraints.get(name);
    if (!rows || status === "infeasible" || status === "unbounded") return undefined;
    let [count, failing, worst] = [0, 0, 0];
    for (const { violation, slack } of rows) {
      count += violation.length;
      violation.forEach((amount, at) => {
        if (amount <= settings.tolerance) return;
        failing++;
        worst = Math.max(worst, -slack[at]);
      });
    }
    if (failing > 0) {
      return count === 1
        ? `violated by ${formatNumber(worst)}`
        : `${formatNumber(failing)} of ${countOf(count, "row")} violated, by up to ${formatNumber(worst)}`;
    }
    const duals = summarise(
      rows.map((row) => row.duals),
      true,
    );
    const isSlack =
      count === 1 && Math.abs(rows[0].duals[0]) <= settings.tolerance && rows[0].slack[0] > settings.tolerance;
    return `${count === 1 ? "dual" : "duals"} ${duals}${isSlack ? `, slack ${formatNumber(rows[0].slack[0])}` : ""}`;
  }
}
