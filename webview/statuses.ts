import type { Status } from "../solver/model/report";

export type Tone = "good" | "bad" | "warning" | "muted";

export const STATUSES: Record<Status, { label: string; tone: Tone; icon: string }> = {
  solved: { label: "Solved", tone: "good", icon: "pass-filled" },
  infeasible: { label: "Infeasible", tone: "bad", icon: "error" },
  unbounded: { label: "Unbounded", tone: "bad", icon: "error" },
  diverged: { label: "Diverged", tone: "bad", icon: "error" },
  iteration_limit: { label: "Iteration limit", tone: "warning", icon: "warning" },
  time_limit: { label: "Time limit", tone: "warning", icon: "warning" },
  cancelled: { label: "Cancelled", tone: "muted", icon: "circle-slash" },
  invalid: { label: "Invalid", tone: "bad", icon: "error" },
};
