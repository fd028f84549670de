import { readModelFile } from "../formats/model-file";
import { DataError } from "../model/data-source";
import { asRecord, checkResult, solveResult } from "../report/public-result";
import type { Diagnostic, SolveResult } from "../report/public-types";
import { invalidReport } from "../report/solve-report";
import { CompiledRun } from "../run/compiled-run";
import type { RunRequest } from "../run/request";
import type { AsyncOptions, CompiledModel, Options, SolveOptions } from "./interfaces";
import { hooksFor, OPTION_NAMES, optionWarnings, requestFor, withWarnings } from "./options";
import { snapshot } from "./snapshot";
import { dropFromThreads, solveOnThread } from "./solve-threads";

interface Held {
  id: number;
  run: CompiledRun;
  request: RunRequest;
}

let lastId = 0;
const forgotten = new FinalizationRegistry(free);

function free({ id, run }: Held): void {
  run.release();
  dropFromThreads(id);
}

/** A file that cannot be read is left for the reader to report. */
function textOf(file: string): string | undefined {
  try {
    return readModelFile(file).text;
  } catch (error) {
    if (error instanceof DataError) return undefined;
    throw error;
  }
}

export class Compiled implements CompiledModel {
  readonly diagnostics: Diagnostic[];
  private held: Held | undefined;
  private readonly hooks: Pick<Options, "onProgress" | "isCancelled">;
  private readonly warnings: ReturnType<typeof optionWarnings>;
  private isSolving = false;

  constructor(file: string, options: Options) {
    const request = snapshot(requestFor(file, options));
    request.text ??= textOf(file);
    this.hooks = { onProgress: options.onProgress, isCancelled: options.isCancelled };
    this.warnings = optionWarnings(file, options, OPTION_NAMES.file);
    const run = new CompiledRun(request, hooksFor(options));
    this.diagnostics = checkResult({ diagnostics: [...run.first.diagnostics, ...this.warnings] }).diagnostics;
    forgotten.register(this, (this.held = { id: ++lastId, run, request }), this);
  }

  solve(options: SolveOptions = {}): SolveResult {
    const { run, request } = this.use();
    if (this.isSolving) throw new Error("A model cannot be solved from a callback of its own solve.");
    const { params, data, settings, warmStart = true } = options;
    this.isSolving = true;
    try {
      // Data is known by its identity, so an array that was changed in place must come as a new one.
      const changes = { params, data: data && snapshot(data), settings };
      const report = run.solve(changes, hooksFor({ ...this.hooks, ...options }), warmStart);
      const warnings = [...this.warnings, ...optionWarnings(request.file, options, OPTION_NAMES.solve)];
      return withWarnings(solveResult(report, asRecord), warnings);
    } finally {
      this.isSolving = false;
      if (!this.held) run.release();
    }
  }

  async solveAsync(options: AsyncOptions = {}): Promise<SolveResult> {
    const { id, run, request } = this.use();
    const { params, data, settings, warmStart, signal, onProgress = this.hooks.onProgress } = options;
    const changes = snapshot({ params, data, settings, warmStart });
    const result =
      (await solveOnThread(id, request, changes, { signal, onProgress })) ??
      solveResult(invalidReport(request.file, run.first.settings, [], { read: 0, setup: 0 }), asRecord);
    return withWarnings(result, [...this.warnings, ...optionWarnings(request.file, options, OPTION_NAMES.solveAsync)]);
  }

  dispose(): void {
    const { held } = this;
    this.held = undefined;
    forgotten.unregister(this);
    // A solve that is under way frees its memory as it ends.
    if (held && this.isSolving) dropFromThreads(held.id);
    else if (held) free(held);
  }

  private use(): Held {
    if (!this.held) throw new Error("This model has been disposed of. Compile it again.");
    return this.held;
  }
}
