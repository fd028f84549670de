import type { BoundName, ConstantName } from "../../model/analysis-report";
import type { Analysis, AnalyzeResult } from "../../report/public-types";
import { invalidSummary } from "./check-summary";
import { formatNumber } from "../../model/naming";
import { section, table } from "./layout";

const BOUNDS: [BoundName, string][] = [
  ["theorem", "theorem"],
  ["descent", "descent"],
  ["twoBlock", "two-block"],
  ["stability", "stability"],
  ["fromStart", "from start"],
];
const CONSTANTS: ConstantName[] = ["gamma", "sigma", "tau", "normE"];

export function analysisSummary(result: AnalyzeResult): string[] {
  if (result.status === "time_limit") return ["Not analyzed: reached the time limit."];
  if (result.status !== "analyzed")
    return result.status === "invalid" ? invalidSummary(result.diagnostics) : ["Cancelled."];
  const { method, rho, alpha, assumptions, coverage, constants, rate, missing } = result;
  const figure = (name: keyof Analysis["missing"], value: number | null): string[] => [
    name,
    value === null ? `none. ${missing[name] ?? ""}` : formatNumber(value, 5),
  ];
  const clauses = Object.entries(assumptions).map(([clause, { holds, reason }]) => [
    `(${clause})`,
    holds === null ? "unknown" : holds ? "holds" : "fails",
    reason,
  ]);
  return [
    `Analysed ${method} at rho = ${formatNumber(rho)}.`,
    coverage.reason,
    ...section("Assumption A", table(clauses)),
    ...section("Constants", table(CONSTANTS.map((name) => figure(name, constants[name])))),
    ...section("Bounds on the dual stepsize alpha", table(stepsizeRows(result))),
    ...section(
      `Factor per iteration at alpha = ${formatNumber(alpha)}`,
      table([figure("predicted", rate.predicted), figure("measured", rate.measured)]),
    ),
  ];
}

function stepsizeRows({ stepsize, missing }: Analysis): string[][] {
  const rows = BOUNDS.map(([name, label]) => {
    const bound = stepsize[name];
    return bound
      ? [label, formatNumber(bound.value, 4), bound.basis, bound.meaning]
      : [label, "none", "", missing[name] ?? ""];
  });
  const { recommended, tuned } = stepsize;
  return [
    ...rows,
    ["recommended", recommended === null ? "none" : formatNumber(recommended, 4), "", missing.recommended ?? ""],
    tuned
      ? [
          "tuned",
          formatNumber(tuned.alpha, 4),
          "",
          `With rho = ${formatNumber(tuned.rho)}, it solved the model in ${tuned.iterations} iterations.`,
        ]
      : ["tuned", "none", "", missing.tuned ?? ""],
  ];
}
