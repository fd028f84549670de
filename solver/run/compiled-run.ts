import { DataCache } from "../formats/data-cache";
import { CompileMemo } from "../language/memo";
import { usedBytes } from "../linalg/heap";
import type { SolveReport } from "../model/report";
import { resolveSettings } from "../model/settings";
import { catchingOutOfMemory, prepare, type ModelReading } from "./prepare";
import { PreparedModel } from "./prepared-model";
import type { RunHooks, RunRequest } from "./request";
import { failedReport } from "./solve";

/** The garbage collector does not see the solver's memory, so what models at rest may keep in it is limited. */
const KEPT = { models: 256, bytes: 2 ** 30 };
/** Those that keep something, the least recently solved first. */
const resting = new Set<PreparedModel>();

function makeRoom(): void {
  for (const oldest of resting) {
    if (resting.size < KEPT.models && usedBytes() <= KEPT.bytes) break;
    resting.delete(oldest);
    oldest.forget();
  }
}

export type Changes = Pick<RunRequest, "params" | "data" | "settings">;

/**
 * A model that is read once and then solved with other params. Its data is on the JavaScript heap, so all that it keeps
 * in the solver's memory can be dropped and made again.
 */
export class CompiledRun {
  readonly first: ModelReading;
  private readonly memory = { cache: DataCache.frozen(), memo: new CompileMemo() };
  private readonly model = new PreparedModel();

  constructor(
    private readonly request: RunRequest,
    hooks: RunHooks,
  ) {
    this.first = this.read(request, hooks, false);
  }

  solve(changes: Changes, hooks: RunHooks, isWarm: boolean): SolveReport {
    const { model, first, request: base } = this;
    const isChanged = Object.values(changes).some((each) => each !== undefined);
    const request = {
      ...base,
      params: { ...base.params, ...changes.params },
      data: { ...base.data, ...changes.data },
      settings: { ...base.settings, ...changes.settings },
    };
    const reading =
      isChanged || !first.read ? this.read(request, hooks, true) : { ...first, seconds: { read: 0, setup: 0 } };
    resting.delete(model);
    makeRoom();
    if (!isWarm) model.forget();
    try {
      return catchingOutOfMemory(
        request.file,
        () => model.solve(reading, request, hooks),
        (error) => failedReport(request.file, error),
      );
    } finally {
      resting.add(model);
    }
  }

  /** Frees what it keeps in the solver's memory. */
  release(): void {
    resting.delete(this.model);
    this.model.forget();
  }

  private read(request: RunRequest, hooks: RunHooks, isRepeat: boolean): ModelReading {
    return catchingOutOfMemory(
      request.file,
      () => prepare(request, hooks, this.memory, isRepeat),
      (error) => ({ settings: resolveSettings(), diagnostics: [error], seconds: { read: 0, setup: 0 } }),
    );
  }
}
