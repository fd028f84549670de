import { hasPoint } from "../../model/entries";
import { formatNumber } from "../../model/naming";
import type { ConstraintReport, SolveReport, VariableReport } from "../../model/report";
import type { Statement } from "../syntax/tree";
import { describeRows, describeValues } from "./result-words";

/** `x{3}` and `band (lower)` come from the statements that declare x and band. A label may hold any text. */
function declaredName(reported: string): string {
  return reported.replace(/[{[].*| \((?:lower|upper)\)$/s, "");
}

function append<Item extends { name: string }>(lists: Map<string, Item[]>, item: Item): void {
  const name = declaredName(item.name);
  if (!lists.get(name)?.push(item)) lists.set(name, [item]);
}

/** A run's results by the statement that they belong to, in a few words each. */
export class ResultsByStatement {
  private readonly values = new Map<string, VariableReport[]>();
  private readonly constraints = new Map<string, ConstraintReport[]>();
  private readonly conflict: Set<string>;

  constructor(private readonly report: SolveReport) {
    this.conflict = new Set(report.conflict?.map(declaredName));
    for (const variable of [...report.variables, ...(report.outputs ?? [])]) append(this.values, variable);
    for (const constraint of report.constraints) {
      const { members, duals, slack, violation, binding, noise } = constraint;
      if (!members) append(this.constraints, constraint);
      members?.forEach(({ name, range }, at) => {
        const entry = (values: Float64Array): Float64Array => values.subarray(at, at + 1);
        const row = { duals: entry(duals), slack: entry(slack), violation: entry(violation) };
        append(this.constraints, { name, shape: [], range, ...row, binding: binding?.subarray(at, at + 1), noise });
      });
    }
  }

  /** `line` is where the statement starts, which names a constraint that has no name. */
  describe(statement: Statement, line: number): string | undefined {
    if (statement.kind === "constraint") return this.describeConstraint(statement.name?.text ?? `line ${line}`);
    if (statement.kind === "var" || statement.kind === "let") return this.describeValue(statement.name.text);
    const { objective, status } = this.report;
    if (statement.kind !== "objective") return undefined;
    const outcome = status.replace("_", " ");
    if (objective === null) return outcome;
    return `value ${formatNumber(objective)}${status === "solved" ? "" : ` (${outcome})`}`;
  }

  private describeValue(name: string): string | undefined {
    const blocks = this.values.get(name);
    if (blocks && this.conflict.has(name) && !this.constraints.has(name)) return "bounds in the conflict";
    return blocks && hasPoint(this.report.status) ? describeValues(blocks) : undefined;
  }

  private describeConstraint(name: string): string | undefined {
    if (this.conflict.has(name)) return "in the conflict";
    const rows = this.constraints.get(name);
    return rows && hasPoint(this.report.status) ? describeRows(rows, this.report.settings.tolerance) : undefined;
  }
}
