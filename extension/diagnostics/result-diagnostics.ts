import * as vscode from "vscode";
import { diagnosticsOf } from "../jobs/describe-job";
import type { Results } from "../results/results";
import { current, running } from "../results/shown";
import type { Problems } from "./problems";

/** Shows the diagnostics of each model's current jobs, whether or not the model is open. */
export function showResultDiagnostics(results: Results, problems: Problems): vscode.Disposable {
  const update = (uri: vscode.Uri): void => {
    const jobs = results.of(uri);
    for (const kind of ["solve", "analyze", "sweep", "relax"] as const) {
      const result = running(jobs)?.request.kind === kind ? undefined : current(jobs, kind)?.result;
      problems.set(uri, kind, result ? diagnosticsOf(result) : []);
    }
  };
  return vscode.Disposable.from(
    results.onDidChangeJob(({ uri }) => update(uri)),
    results.onDidMoveModel(({ from }) => update(from)),
  );
}
