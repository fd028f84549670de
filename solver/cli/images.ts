import { mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { countOf } from "../formats/wording";
import { FILE_START, type SourceRange } from "../model/diagnostic";
import { hasPoint } from "../model/entries";
import { listNames } from "../model/naming";
import type { SolveReport } from "../model/report";
import { pictureOf } from "../report/export/picture";
import { writeWhole, WriteError } from "../report/export/write-whole";
import type { Diagnostic } from "../report/public-types";
import { splitAssignment } from "./arguments";
import { checkFolder, withDiagnostics, withWritten } from "./destination";
import { UsageError, type Outcome } from "./outcome";

interface Image {
  name: string;
  path: string;
}

/** Reads each `--image U=u.png`, and finds a hopeless path before the run rather than after it. */
export function checkImages(texts: string[] = []): Image[] {
  return texts.map((text) => {
    const [name, path] = splitAssignment("--image", text);
    if (!/\.png$/i.test(path)) throw new UsageError(`--image writes PNG, so "${path}" must end in .png.`);
    checkFolder(dirname(path), path);
    return { name, path };
  });
}

/** Writes each picture that can be written. The result is still printed if one cannot. */
export function withImages(outcome: Outcome, images: Image[], report: SolveReport): Outcome {
  const { status, variables, outputs = [], file } = report;
  if (!hasPoint(status)) return outcome;
  const matrices = [...variables, ...outputs].filter(({ shape }) => shape.length === 2);
  const diagnostics: Diagnostic[] = [];
  const written: string[] = [];
  const warn = (message: string, range: SourceRange): void =>
    void diagnostics.push({ severity: "warning", code: "misleading-image", message, file, ...range });
  for (const { name, path } of images) {
    const fail = (message: string): void =>
      void diagnostics.push({ severity: "error", code: "export-failed", message, file: path, ...FILE_START });
    const matrix = matrices.find((candidate) => candidate.name === name);
    if (!matrix) {
      const known = matrices.length > 0 ? `It has ${listNames(matrices.map((each) => each.name))}.` : "It has none.";
      fail(`The model has no matrix variable or output named "${name}". ${known}`);
      continue;
    }
    const { png, clipped } = pictureOf(matrix);
    try {
      mkdirSync(dirname(path), { recursive: true });
      writeWhole(path, png);
    } catch (error) {
      fail((error instanceof WriteError ? error : new WriteError(path, error)).message);
      continue;
    }
    written.push(path);
    if (status !== "solved") warn(`${path} shows the last iterate of ${name}, which is not an answer.`, matrix.range);
    if (clipped === 0) continue;
    const message =
      `${name} has ${countOf(clipped, "value")} outside the range from 0 (black) to 1 (white), which ${path} clips. ` +
      "To see them, rescale it with let and write that output.";
    warn(message, matrix.range);
  }
  return withDiagnostics(withWritten(outcome, written), diagnostics);
}
