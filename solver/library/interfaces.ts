import type { GivenData, GivenNumbers } from "../model/given";
import type { Settings } from "../model/settings";
import type { Diagnostic, SolveResult } from "../report/public-types";

export interface Options {
  /** The model itself. The file is then not read, but its name still gives the format and the folder for `load`. */
  text?: string;
  /** Stronger than the model's `options` section. */
  settings?: Partial<Settings>;
  /** Each replaces the `param` statement of its name. */
  params?: Record<string, GivenNumbers>;
  /** Each replaces the `data` statement of its name. An array of records is a table. */
  data?: Record<string, GivenData>;
  /** If given, `load` reads only inside these folders, after following links. */
  allowedFolders?: string[];
  /** Called as the stage changes, and about ten times a second. */
  onProgress?: (progress: { stage: string; iteration: number; seconds: number }) => void;
  /** Polled between iterations. Once it returns true, the run ends with the status `cancelled`. */
  isCancelled?: () => boolean;
}

export interface SweepOptions extends Options {
  /** A second `param`. Every value of the sweep is solved at each of its values, and the outputs are averaged. */
  average?: { name: string; values: readonly number[] };
  /** A scalar output, or "objective". The result's `least` says at which value its mean is least. */
  least?: string;
}

/** For one solve of a compiled model. What it leaves out is as it was given to `compile`. */
export interface SolveOptions extends Omit<Options, "text" | "allowedFolders"> {
  /** If false, the solve starts afresh, and not from the last solved point. */
  warmStart?: boolean;
}

export interface AsyncOptions extends Omit<SolveOptions, "isCancelled"> {
  /** An `AbortSignal`. Once it is aborted, the solve ends with the status `cancelled`. */
  signal?: {
    readonly aborted: boolean;
    addEventListener(type: "abort", listener: () => void): void;
    removeEventListener(type: "abort", listener: () => void): void;
  };
}

/** A model that has been read, and can be solved again and again with other params. */
export interface CompiledModel {
  /** What reading it found. If one is an error, a solve gives the status `invalid`, unless its options mend that. */
  readonly diagnostics: Diagnostic[];
  /** Starts from the last solved point, and redoes only what the changed params touch. */
  solve(options?: SolveOptions): SolveResult;
  /** The same on another thread. A model's calls are answered in order. */
  solveAsync(options?: AsyncOptions): Promise<SolveResult>;
  /** Frees its memory at once, and cancels its unfinished solves. It cannot be solved afterwards. */
  dispose(): void;
}
