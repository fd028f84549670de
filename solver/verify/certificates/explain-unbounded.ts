import type { Diagnostic, SourceRange } from "../../model/diagnostic";
import { entryName, formatNumber, listNames } from "../../model/naming";
import { declaredVariables, type Variable } from "../../model/problem";
import type { Composite } from "../../reduce/composite";

const MOST_MARKED = 30;

interface Mover {
  variable: Variable;
  entry: number;
  speed: number;
}

/** An error on the objective that names what runs away, and a warning where each of the fastest is declared. */
export function explainUnbounded({ problem }: Composite, ray: Float64Array): Diagnostic[] {
  const { file, objective } = problem;
  const movers = declaredVariables(problem)
    .flatMap((variable) =>
      Array.from(variable.lower, (_, entry) => ({ variable, entry, speed: ray[variable.offset + entry] })),
    )
    .filter(({ speed }) => speed !== 0)
    .sort((a, b) => Math.abs(b.speed) - Math.abs(a.speed));
  const places = new Map<SourceRange, Mover[]>();
  for (const mover of movers) {
    const range = mover.variable.members?.[mover.entry].range ?? mover.variable.range;
    if (!places.has(range) && places.size < MOST_MARKED) places.set(range, []);
    places.get(range)?.push(mover);
  }
  const fastest = Math.abs(movers[0].speed);
  const related = [...places].map(([range, group]) => {
    const speeds = listMovers(group, ({ speed }) => `by ${formatNumber(speed / fastest, 3)}`);
    return { file, ...range, message: `Nothing stops the objective from improving as each step changes ${speeds}.` };
  });
  const message =
    `The model is unbounded: the objective ${objective.sense === "maximize" ? "rises" : "falls"} without end as ` +
    `${listMovers(movers, ({ speed }) => (speed > 0 ? "grows" : "falls"))}, and every constraint stays met. ` +
    "Look for a missing bound or constraint, or for a wrong sign in the objective.";
  return [
    { severity: "error", code: "unbounded", message, file, ...objective.range, related },
    ...related.map((place): Diagnostic => ({ severity: "warning", code: "runs-away", ...place })),
  ];
}

function listMovers(movers: Mover[], describe: (mover: Mover) => string): string {
  const phrases = movers
    .slice(0, MOST_MARKED)
    .map((mover) => `${entryName(mover.variable, mover.entry)} ${describe(mover)}`);
  return listNames(phrases, movers.length);
}
