import { accessSync, constants, existsSync, mkdirSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { FILE_START, hasErrors } from "../model/diagnostic";
import type { ExportFormat } from "../report/export/exports";
import { writeAllWhole, WriteError } from "../report/export/write-whole";
import type { Diagnostic } from "../report/public-types";
import { UsageError, type Outcome } from "./outcome";

/** What `--out` names. */
interface Destination {
  kind: "folder" | ExportFormat;
  path: string;
  folder: string;
}

interface Export {
  name: string;
  text: (format: ExportFormat) => Iterable<string>;
}

/** Finds a hopeless destination before the run rather than after it, and creates nothing. */
export function checkDestination(path: string | undefined): Destination | undefined {
  if (path === undefined) return undefined;
  if (path === "") throw new UsageError("--out needs the name of a folder, or of a .csv or .json file.");
  const kind = /\.csv$/i.test(path) ? "csv" : /\.json$/i.test(path) ? "json" : "folder";
  const folder = kind === "folder" ? path : dirname(path);
  checkFolder(folder, path);
  return { kind, path, folder };
}

/** Refuses a folder that could neither be written to nor made. `path` is what the user asked for. */
export function checkFolder(folder: string, path: string): void {
  let existing = resolve(folder);
  while (!existsSync(existing) && dirname(existing) !== existing) existing = dirname(existing);
  try {
    if (!statSync(existing).isDirectory()) throw new Error(`${existing} is a file, not a folder`);
    accessSync(existing, constants.W_OK);
  } catch (error) {
    throw new UsageError(new WriteError(path, error).message);
  }
}

/** Writes every export to a folder, or the first to a file. If that fails, the result is still printed. */
export function withExports(outcome: Outcome, destination: Destination | undefined, exports: Export[]): Outcome {
  if (!destination || outcome.status === "invalid") return outcome;
  const { kind, path, folder } = destination;
  const inFolder = ({ name, text }: Export): { path: string; content: Iterable<string> }[] =>
    (["csv", "json"] as const).map((format) => ({ path: join(folder, `${name}.${format}`), content: text(format) }));
  const files = kind === "folder" ? exports.flatMap(inFolder) : [{ path, content: exports[0].text(kind) }];
  try {
    mkdirSync(folder, { recursive: true });
    writeAllWhole(files);
    const paths = files.map((file) => file.path);
    return withDiagnostics(withWritten(outcome, paths), pictureWarnings(destination));
  } catch (error) {
    const { message } = error instanceof WriteError ? error : new WriteError(path, error);
    return withDiagnostics(outcome, [{ severity: "error", code: "export-failed", message, file: path, ...FILE_START }]);
  }
}

function pictureWarnings({ path }: Destination): Diagnostic[] {
  if (!/\.(png|jpe?g)$/i.test(path)) return [];
  const png = path.replace(/\.\w+$/, ".png");
  const message = `--out made a folder named ${path}. To write a matrix U as a picture, remove it and solve with --image U=${png}.`;
  return [{ severity: "warning", code: "out-is-a-folder", message, file: path, ...FILE_START }];
}

export function withWritten(outcome: Outcome, paths: string[]): Outcome {
  if (paths.length === 0) return outcome;
  return { ...outcome, summary: () => [...outcome.summary(), "", `Wrote ${paths.join(", ")}.`] };
}

/** An error among them gives the exit code of bad input, and leaves the result's own status alone. */
export function withDiagnostics(outcome: Outcome, added: Diagnostic[]): Outcome {
  const json = (): ReturnType<Outcome["json"]> => {
    const result = outcome.json();
    return { ...result, diagnostics: [...result.diagnostics, ...added] };
  };
  const status = hasErrors(added) ? "invalid" : outcome.status;
  return { ...outcome, status, diagnostics: [...outcome.diagnostics, ...added], json };
}
