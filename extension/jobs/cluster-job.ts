import { spawn } from "node:child_process";
import { dirname } from "node:path";
import { createInterface } from "node:readline";
import { encodeChoices, readRelayLine } from "../../solver/cluster/relay";
import type { SolveReport } from "../../solver/model/report";
import type { RunRequest } from "../../solver/run/request";
import type { CallOptions, Outcome } from "../threads/thread";

/** A launcher that has not ended its job this long after an interrupt is killed. */
const PATIENCE_MS = 10_000;
const KEPT_CHARACTERS = 4000;

/** Solves the saved model by the launch command, which is run as it stands, with no shell. Never rejects. */
export function solveOnCluster(
  [program, ...words]: readonly string[],
  request: RunRequest,
  { signal, onProgress, onRead }: CallOptions,
): Promise<Outcome<SolveReport>> {
  if (signal?.aborted) return Promise.resolve({ kind: "stopped" });
  const { file } = request;
  const launcher = spawn(program, [...words, "solve", file, "--mpi", "--relay", encodeChoices(request)], {
    cwd: dirname(file),
    stdio: ["ignore", "pipe", "pipe"],
  });
  let report: SolveReport | undefined;
  let errors = "";
  let killer: NodeJS.Timeout | undefined;
  const cancel = (): void => {
    launcher.kill("SIGINT");
    killer = setTimeout(() => launcher.kill("SIGKILL"), PATIENCE_MS);
  };
  signal?.addEventListener("abort", cancel);
  launcher.stderr
    .setEncoding("utf8")
    .on("data", (text: string) => (errors = (errors + text).slice(0, KEPT_CHARACTERS)));
  createInterface({ input: launcher.stdout }).on("line", (line) => {
    const message = readRelayLine(line);
    if (message?.kind === "progress") onProgress?.(message.progress);
    else if (message?.kind === "read") onRead?.(message.dataFiles);
    else if (message) report = message.report;
  });

  return new Promise<Outcome<SolveReport>>((resolve) => {
    launcher.on("error", ({ message }) =>
      resolve({
        kind: "failed",
        message: `Could not start ${program} (${message}). Check the setting admm.clusterCommand.`,
      }),
    );
    launcher.on("close", (code, ending) => {
      if (report) return resolve({ kind: "done", output: report });
      if (signal?.aborted) return resolve({ kind: "stopped" });
      const reason = errors.split("\n").find((line) => /\p{L}/u.test(line)) ?? "";
      const message = `The cluster job ended with ${ending ?? `exit code ${code}`} and no result. ${reason.trim()}`;
      resolve({ kind: "failed", message: message.trim(), stack: errors });
    });
  }).finally(() => {
    clearTimeout(killer);
    signal?.removeEventListener("abort", cancel);
  });
}
