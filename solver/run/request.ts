import type { Diagnostic } from "../model/diagnostic";
import type { GivenData, GivenNumbers } from "../model/given";
import type { Progress } from "../model/history";
import type { ExpressionFacts, ModelSymbol } from "../model/symbol";
import type { Settings } from "../model/settings";

/** What to run, as plain data that can be sent to a worker. */
export interface RunRequest {
  /** Its extension gives the format, and `load` paths are relative to it. */
  file: string;
  /** The model's text, if it is not to be read from the file. */
  text?: string;
  /** The text of data files that an editor has changed and not saved, by absolute path. It is read in their place. */
  unsaved?: Record<string, string>;
  /** Stronger than the model's `options`. They are validated, so they may come straight from a user. */
  settings?: Partial<Record<keyof Settings, unknown>>;
  /** Weaker than the model's `options`: the editor's settings. */
  defaults?: Partial<Record<keyof Settings, unknown>>;
  params?: Record<string, GivenNumbers>;
  /** Each replaces the `data` statement of its name. */
  data?: Record<string, GivenData>;
  /** If given, `load` reads only inside these folders, after following links. */
  allowedFolders?: string[];
  /** Also record each block's step and each constraint's violation, and report the ranks of matrices. */
  detailed?: boolean;
}

export interface RunHooks {
  /** Called as the stage changes, at the first iteration, and then about ten times a second. */
  onProgress?: (progress: Progress) => void;
  /** Called with the data files that the model asked for, found or not, once it has been read. */
  onRead?: (dataFiles: string[]) => void;
  /** Polled between iterations. */
  isCancelled?: () => boolean;
}

export interface CheckReport {
  diagnostics: Diagnostic[];
  /** Present when the model is valid. */
  size?: { variables: number; rows: number };
  options?: Partial<Settings>;
  /** What the model declares, as far as it could be read. */
  symbols?: ModelSymbol[];
  expressions?: ExpressionFacts[];
  dataFiles: string[];
}
