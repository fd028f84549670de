import { DataCache } from "../formats/data-cache";
import { usedBytes } from "../linalg/heap";
import type { SolveReport } from "../model/report";
import { KeptModel } from "./kept-model";
import type { ModelReading } from "./prepare";
import type { RunHooks, RunRequest } from "./request";

/** The garbage collector does not see the solver's memory, so what models at rest may keep in it is limited. */
const KEPT = { models: 256, bytes: 2 ** 30 };
/** Those that keep something, the least recently solved first. */
const resting = new Set<KeptModel>();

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
  private readonly model = new KeptModel(DataCache.frozen());

  constructor(
    private readonly request: RunRequest,
    hooks: RunHooks,
  ) {
    this.first = this.model.read(request, hooks);
  }

  solve({ params, data, settings }: Changes, hooks: RunHooks, isWarm: boolean): SolveReport {
    const { model, first, request: base } = this;
    const request = { ...base };
    if (params) request.params = { ...base.params, ...params };
    if (data) request.data = { ...base.data, ...data };
    if (settings) request.settings = { ...base.settings, ...settings };
    const reading = (params ?? data) ? model.read(request, hooks, true) : model.reread(first, request, hooks);
    resting.delete(model);
    makeRoom();
    if (!isWarm) model.forget();
    try {
      return model.solve(reading, request, hooks);
    } finally {
      resting.add(model);
    }
  }

  /** Frees what it keeps in the solver's memory. */
  release(): void {
    resting.delete(this.model);
    this.model.forget();
  }
}
