import type { Progress } from "../../solver/model/history";
import type { Figure } from "../controls/layout";
import { counted, describeRate, formatCount, formatNumber, formatRate, formatSeconds, NO_VALUE } from "../format";
import type { Run } from "../messages";

/** How the run ended, and what that means for its numbers. The cause of a failure comes from its diagnostic. */
export function explainEnding({ status, iterations, settings }: Run): { title: string; meaning: string } {
  const after = counted(iterations, "iteration");
  const notAnAnswer = "The values are the last iterate, not an answer.";
  const proved = "A certificate, checked on your original data, proves it.";
  switch (status) {
    case "solved":
      return {
        title: `Solved in ${after}`,
        meaning: `The constraints and the optimality conditions hold to a relative ${formatNumber(settings.tolerance)}, checked on your original data.`,
      };
    case "infeasible":
      return {
        title: "Infeasible",
        meaning: proved,
      };
    case "unbounded":
      return {
        title: "Unbounded",
        meaning: proved,
      };
    case "diverged":
      return {
        title: `Diverged after ${after}`,
        meaning: notAnAnswer,
      };
    case "iteration_limit":
      return { title: `Stopped at the limit of ${after}`, meaning: notAnAnswer };
    case "time_limit":
      return {
        title: `Stopped at the time limit of ${formatSeconds(settings.time_limit)}`,
        meaning: notAnAnswer,
      };
    case "cancelled":
      return { title: `Cancelled after ${after}`, meaning: notAnAnswer };
    case "invalid":
      return { title: "The model could not be solved", meaning: "Correct these faults and solve again." };
  }
}

export function figuresOfRun({ objective, iterations, seconds, history }: Run): Figure[] {
  return figures(objective, iterations, seconds.setup + seconds.solve, history);
}

export function figuresOfProgress({ iteration, seconds, history }: Progress): Figure[] {
  const objective = history.curves.find(({ group }) => group === "objective")?.values.at(-1);
  return figures(objective ?? null, iteration, seconds, history);
}

function figures(objective: number | null, iterations: number, seconds: number, { rate }: Run["history"]): Figure[] {
  return [
    { label: "Objective", value: formatNumber(objective, 8) },
    { label: "Iterations", value: formatCount(iterations) },
    { label: "Time", value: formatSeconds(seconds) },
    {
      label: "Fitted rate",
      value: rate ? formatRate(rate.factor) : NO_VALUE,
      detail: rate ? describeRate(rate.factor) : "too few samples to fit",
    },
  ];
}
