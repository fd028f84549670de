import { expect } from "vitest";
import { runAnalyze } from "../../solver/run/analyze";

export function analyzed(text, settings = {}) {
  // The parts of an analysis share its time limit, and no test may depend on the machine's load.
  const report = runAnalyze({ file: "model.admm", text, settings: { time_limit: 3600, ...settings } });
  expect(report.status).toBe("analyzed");
  return report;
}
