import { DataCache } from "../formats/data-cache";
import { versionOf } from "../formats/data-source";
import { modelFormatOf } from "../formats/model-file";
import { parseModel } from "../language/document";
import { Arena, usedBytes } from "../linalg/heap";
import type { SolveReport } from "../model/report";
import { KeptModel } from "./kept-model";
import type { RunHooks, RunRequest } from "./request";

/** Each reading adds to what is kept, and other work needs the room. */
const MOST_KEPT_BYTES = 2 ** 29;

interface Kept {
  text: string | undefined;
  /** All of the request but its `param` statements. Absent if it has none. */
  rest: string | undefined;
  dataFiles: string[];
  versions: string;
  model: KeptModel;
}

function versionsOf(files: string[]): string {
  return files.map(versionOf).join();
}

function withoutParams({ text, ...others }: RunRequest): string | undefined {
  if (!text?.includes("param") || (modelFormatOf(others.file) ?? "admm") !== "admm") return undefined;
  const params = parseModel(text).statements.filter(({ kind }) => kind === "param");
  if (params.length === 0) return undefined;
  const between = [0, ...params.map(({ end }) => end)].map((from, k) => text.slice(from, params.at(k)?.start));
  return JSON.stringify([between, others]);
}

/**
 * Solves a model as it is edited. If only `param` statements have changed since the last solve, it goes on from that
 * one's data, factors and answer. Any other solve starts afresh, so that the same model shows the same run.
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
      const report = kept.model.solve(kept.model.read(request, { ...hooks, onRead }), request, hooks);
      isWorthKeeping = report.status === "solved" && kept.rest !== undefined && usedBytes() <= MOST_KEPT_BYTES;
      return report;
    } finally {
      if (!isWorthKeeping) this.release();
    }
  };

  private keptFor(request: RunRequest): Kept {
    const { kept } = this;
    const [{ text }, rest] = [request, withoutParams(request)];
    if (kept && kept.rest === rest && kept.text !== text && kept.versions === versionsOf(kept.dataFiles))
      return Object.assign(kept, { text });
    this.release();
    return (this.kept = {
      text,
      rest,
      dataFiles: [],
      versions: "",
      model: new KeptModel(new DataCache(), new Arena()),
    });
  }

  private release(): void {
    this.kept?.model.dispose();
    this.kept = undefined;
  }
}
