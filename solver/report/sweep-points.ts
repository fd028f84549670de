import type { Estimate, SolveReport, SweepPoint, SweepReport, SweepRun } from "../model/report";

/** `least` may name the objective too, unless an output has that name. */
export const OBJECTIVE = "objective";

/** `runs` holds one pass over the sweep's `valueCount` values after another, and the last may be cut short. */
export function sweepPoints(runs: SweepRun[], valueCount: number, passes: number): SweepPoint[] {
  const scalars = new Map(runs.map((run) => [run, scalarOutputs(run.report)]));
  const names = [...new Set([...scalars.values()].flatMap((outputs) => [...outputs.keys()]))];
  const runsByValue = runs.slice(0, valueCount).map((): SweepRun[] => []);
  runs.forEach((run, index) => runsByValue[index % valueCount].push(run));
  return runsByValue.map((own) => {
    const failed = own.find(({ report }) => report.status !== "solved")?.report;
    const status = failed?.status ?? (own.length < passes ? "cancelled" : "solved");
    const reason = failed?.diagnostics.find(({ severity }) => severity === "error")?.message;
    const samples = (read: (run: SweepRun) => number | null | undefined): number[] =>
      status === "solved" ? own.map((run) => read(run) ?? NaN) : [];
    return {
      value: own[0].value,
      status,
      ...(reason && { reason }),
      iterations: sum(own.map(({ report }) => report.iterations)),
      seconds: sum(own.map(({ report: { seconds } }) => seconds.setup + seconds.solve)),
      objective: estimate(samples(({ report }) => report.objective)),
      outputs: names.map((name) => ({ name, ...estimate(samples((run) => scalars.get(run)?.get(name))) })),
    };
  });
}

export function scalarOutputs({ outputs = [] }: SolveReport): Map<string, number> {
  return new Map(outputs.filter(({ shape }) => shape.length === 0).map(({ name, values }) => [name, values[0]]));
}

/** Of the scalar output of this name, or of the objective. */
export function estimateOf({ outputs, objective }: SweepPoint, output: string): Estimate {
  const found = outputs.find(({ name }) => name === output) ?? (output === OBJECTIVE ? objective : undefined);
  return { mean: found?.mean ?? null, standardError: found?.standardError ?? null };
}

/** Of equal means, the first wins. */
export function leastPoint(points: SweepPoint[], output: string): SweepReport["least"] {
  const means = points.map((point) => estimateOf(point, output).mean ?? Infinity);
  const least = means.reduce((a, b) => Math.min(a, b), Infinity);
  return least < Infinity ? { output, point: means.indexOf(least) } : undefined;
}

function estimate(samples: number[]): Estimate {
  const count = samples.length;
  const mean = sum(samples) / count;
  if (!Number.isFinite(mean)) return { mean: null, standardError: null };
  const variance = sum(samples.map((sample) => (sample - mean) ** 2)) / (count - 1);
  return { mean, standardError: Number.isFinite(variance) ? Math.sqrt(variance / count) : null };
}

function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}
