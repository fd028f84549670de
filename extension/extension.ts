import * as vscode from "vscode";
import { newFromExample } from "./commands/new-from-example";
import { registerRunCommands } from "./commands/run-commands";
import { solveAll } from "./commands/solve-all";
import { solveOnSave } from "./commands/solve-on-save";
import { createWorkbench } from "./create-workbench";
import { LiveChecks } from "./diagnostics/live-checks";
import { Problems } from "./diagnostics/problems";
import { registerQuickFixes } from "./diagnostics/quick-fixes";
import { showResultDiagnostics } from "./diagnostics/result-diagnostics";
import { logJobs } from "./jobs/job-log";
import { JobRunner } from "./jobs/job-runner";
import { showStatus } from "./jobs/status-bar";
import { registerCodeLenses } from "./language/code-lenses";
import { registerCompletion } from "./language/completion";
import { registerHoverAndHints } from "./language/hover-and-hints";
import { registerNavigation } from "./language/navigation";
import { registerGzipView } from "./models/gzip-view";
import { ModelWatcher } from "./models/model-watcher";
import { registerPanel } from "./panel";
import { JobStore } from "./results/job-store";
import { Results } from "./results/results";
import { Thread } from "./threads/thread";
import { ThreadPool } from "./threads/thread-pool";

const MINUTE_MS = 60_000;

export function activate(context: vscode.ExtensionContext): void {
  const script = context.asAbsolutePath("dist/worker.js");
  const solvers = new ThreadPool(() => new Thread(script, { workerData: "rehearse" }), MINUTE_MS / 2);
  // A checker's memory is mostly cached data, which the next keystroke needs again.
  const checkers = new ThreadPool(() => new Thread(script), 10 * MINUTE_MS);
  const output = vscode.window.createOutputChannel("ADMM");
  const watcher = new ModelWatcher();
  const problems = new Problems();
  const checks = new LiveChecks(checkers, watcher, problems);
  const results = new Results(new JobStore((context.storageUri ?? context.globalStorageUri).fsPath), watcher);
  const jobs = new JobRunner(solvers, results);
  const workbench = createWorkbench(jobs, results, checks, checkers);

  context.subscriptions.push(
    ...[solvers, checkers, output, watcher, problems, checks, results],
    watcher.onDidChange(({ cause }) => cause === "opened" && solvers.warmUp()),
    showResultDiagnostics(results, problems),
    logJobs(jobs, output),
    showStatus(jobs),
    solveOnSave(jobs),
    registerGzipView(checkers, watcher),
    registerQuickFixes(problems),
    registerCodeLenses(jobs),
    registerCompletion(checks, checkers),
    registerHoverAndHints(checks, jobs),
    registerNavigation(),
    registerRunCommands(workbench, jobs, registerPanel(context, workbench)),
    vscode.commands.registerCommand("admm.newFromExample", (name: unknown) =>
      newFromExample(context.asAbsolutePath("examples"), checkers, name),
    ),
    vscode.commands.registerCommand("admm.solveAll", () => solveAll(jobs, checkers)),
    vscode.commands.registerCommand("admm.showOutput", () => output.show(true)),
  );
  watcher.readTabs();
}
