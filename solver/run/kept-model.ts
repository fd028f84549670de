import type { DataCache } from "../formats/data-cache";
import { CompileMemo } from "../language/memo";
import type { Arena } from "../linalg/heap";
import type { SolveReport } from "../model/report";
import { resolveSettings } from "../model/settings";
import { catchingOutOfMemory, type ModelReading, prepare, withSettings } from "./prepare";
import { PreparedModel } from "./prepared-model";
import type { RunHooks, RunRequest } from "./request";
import { failedReport } from "./solve";

/** A model that is read and solved many times. It keeps its data, what was worked out from that, its factors and its answer. */
export class KeptModel {
  private readonly memory: { cache: DataCache; memo: CompileMemo; arena?: Arena };
  private readonly prepared = new PreparedModel();

  /** With an arena, which it then owns, the data is read into the solver's memory. */
  constructor(cache: DataCache, arena?: Arena) {
    this.memory = { cache, memo: new CompileMemo(), arena };
  }

  /** A repeat has been warned of its scaling before. */
  read(request: RunRequest, hooks: RunHooks, isRepeat = false): ModelReading {
    return catchingOutOfMemory(
      request.file,
      () => prepare(request, hooks, this.memory, isRepeat),
      (error) => ({ settings: resolveSettings(), diagnostics: [error], seconds: { read: 0, setup: 0 } }),
    );
  }

  /** For a request that differs from the one that gave `reading` in its settings at most. */
  reread(reading: ModelReading, request: RunRequest, hooks: RunHooks): ModelReading {
    return withSettings(reading, request) ?? this.read(request, hooks, true);
  }

  solve(reading: ModelReading, request: RunRequest, hooks: RunHooks): SolveReport {
    return catchingOutOfMemory(
      request.file,
      () => this.prepared.solve(reading, request, hooks),
      (error) => failedReport(request.file, error),
    );
  }

  /** Makes the next solve the same as a first one, and frees all but the data. */
  forget(): void {
    this.prepared.forget();
  }

  dispose(): void {
    this.forget();
    this.memory.arena?.dispose();
  }
}
