import { DataCache } from "../formats/data-cache";
import { versionOf } from "../formats/data-source";
import { CompileMemo } from "../language/memo";
import { Arena, usedBytes } from "../linalg/heap";
import type { SolveReport } from "../model/report";
import { catchingOutOfMemory, prepare } from "./prepare";
import { PreparedModel } from "./prepared-model";
import type { RunHooks, RunRequest } from "./request";
import { failedReport } from "./solve";

const PARAM_LINE = /^[ \t]*param\b.*$/gm;
/** Each reading adds to what is kept, and other work needs the room. */
const MOST_KEPT_BYTES = 2 ** 29;

interface Kept {
  text: string | undefined;
  /** All of the request but its `param` lines. */
  rest: string;
  dataFiles: string[];
  versions: string;
  memory: { arena: Arena; cache: DataCache; memo: CompileMemo };
  model: PreparedModel;
}

function versionsOf(files: string[]): string {
  return files.map(versionOf).join();
}

/**
 * Solves a model as it is edited. If only `param` lines have changed since the last solve, it goes on from that one's
 * data, factors and answer. Any other solve starts afresh, so that the same model shows the same run.
 */
export class EditedModel {
  private kept: Kept | undefined;

  readonly solve = (request: RunRequest, hooks: RunHooks = {}): SolveReport => {
    const kept = this.keptFor(request);
    const onRead = (files: string[]): void => {
      [kept.dataFiles, kept.versions] = [files, versionsOf(files)];
      hooks.onRead?.(files);
    };
    let isWorthKeeping = false;
    try {
      const report = catchingOutOfMemory(
        request.file,
        () => kept.model.solve(prepare(request, { ...hooks, onRead }, kept.memory), request, hooks),
        (error) => failedReport(request.file, error),
      );
      const hasParams = (request.text?.search(PARAM_LINE) ?? -1) >= 0;
      isWorthKeeping = report.status === "solved" && hasParams && usedBytes() <= MOST_KEPT_BYTES;
      return report;
    } finally {
      if (!isWorthKeeping) this.release();
    }
  };

  private keptFor({ text, ...others }: RunRequest): Kept {
    const { kept } = this;
    const rest = JSON.stringify([text?.replace(PARAM_LINE, ""), others]);
    if (kept?.rest === rest && kept.text !== text && kept.versions === versionsOf(kept.dataFiles))
      return Object.assign(kept, { text });
    this.release();
    const memory = { arena: new Arena(), cache: new DataCache(), memo: new CompileMemo() };
    return (this.kept = { text, rest, dataFiles: [], versions: "", memory, model: new PreparedModel() });
  }

  private release(): void {
    this.kept?.model.dispose();
    this.kept?.memory.arena.dispose();
    this.kept = undefined;
  }
}
