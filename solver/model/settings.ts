export const METHODS = ["auto", "gauss_seidel", "proximal", "jacobi", "back_substitution", "random_order"] as const;
export type Method = (typeof METHODS)[number];

/** The keys are spelled as in a model's `options` section. */
export interface Settings {
  method: Method;
  rho: number | "auto";
  alpha: number | "auto";
  beta: number | "auto";
  tolerance: number;
  max_iterations: number;
  time_limit: number;
  threads: number | "auto";
  finish: boolean;
  gaps: boolean;
  relax_integers: boolean;
}

export type SettingValue = Settings[keyof Settings];

export interface SettingDefinition<Value> {
  default: Value;
  description: string;
  /** The bare words that it takes. */
  words: readonly (string | boolean)[];
  /** The numbers that it takes, if any. All are above zero. */
  numbers?: { integer?: boolean; below?: number };
}

const SWITCH = [true, false];

/** The one definition of each setting: validation, completion and the extension's manifest all come from it. */
export const SETTINGS: { readonly [Key in keyof Settings]: SettingDefinition<Settings[Key]> } = {
  method: {
    default: "auto",
    words: METHODS,
    description:
      "The iteration. auto picks the fastest splitting; the others update the model's own variables as blocks, step for step as published.",
  },
  rho: {
    default: "auto",
    words: ["auto"],
    numbers: {},
    description:
      "The penalty ρ. A number is fixed under a named method, and is the starting value under method = auto.",
  },
  alpha: {
    default: "auto",
    words: ["auto"],
    numbers: {},
    description: "The dual stepsize α itself, not a multiple of ρ. A number holds it fixed; auto adapts it.",
  },
  beta: {
    default: "auto",
    words: ["auto"],
    numbers: {},
    description: "The proximal weight β of method = proximal. Other methods ignore it.",
  },
  tolerance: {
    default: 1e-6,
    words: [],
    numbers: { below: 1 },
    description: "The relative accuracy that a solved model meets, row by row, on the original data.",
  },
  max_iterations: {
    default: 1_000_000,
    words: [],
    numbers: { integer: true },
    description: "The most iterations that a run may take.",
  },
  time_limit: { default: 60, words: [], numbers: {}, description: "The most seconds that a run may take." },
  threads: {
    default: "auto",
    words: ["auto"],
    numbers: { integer: true },
    description: "The most threads to use. The answer does not depend on it.",
  },
  finish: {
    default: true,
    words: SWITCH,
    description:
      "Under method = auto, finish with Newton steps of the proximal method of multipliers when ADMM crawls.",
  },
  gaps: {
    default: false,
    words: SWITCH,
    description: "Record the paper's primal and dual gaps along the run. Each sample costs an inner minimisation.",
  },
  relax_integers: {
    default: false,
    words: SWITCH,
    description: "Solve the continuous relaxation of an MPS or LP file with integer variables, instead of refusing it.",
  },
};

export const SETTING_KEYS = Object.keys(SETTINGS) as (keyof Settings)[];

export function isSettingKey(key: string): key is keyof Settings {
  return Object.hasOwn(SETTINGS, key);
}

/** What is wrong with this value, as a sentence, or nothing if the setting takes it. */
export function settingFault(key: keyof Settings, value: unknown): string | undefined {
  const { words, numbers } = SETTINGS[key];
  if (words.some((word) => word === value)) return undefined;
  const inRange = typeof value === "number" && value > 0 && value < (numbers?.below ?? Infinity);
  if (numbers && inRange && (!numbers.integer || Number.isInteger(value))) return undefined;

  const choices = words.map(String);
  const ceiling = numbers?.below ? ` below ${numbers.below}` : "";
  if (numbers) choices.unshift(`a positive ${numbers.integer ? "whole " : ""}number${ceiling}`);
  const last = choices.pop();
  return `${key} must be ${choices.length > 0 ? `${choices.join(", ")} or ` : ""}${last}, not ${String(value)}.`;
}

/** Reads a value as typed on a command line or in a text box. Check the result with `settingFault`. */
export function parseSettingText(text: string): string | number | boolean {
  const word = text.trim();
  if (word === "true" || word === "false") return word === "true";
  return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(word) ? Number(word) : word;
}

const DEFAULT_ENTRIES = SETTING_KEYS.map((key): unknown[] => [key, SETTINGS[key].default]);
const DEFAULTS = Object.fromEntries(DEFAULT_ENTRIES) as Settings;

/** Layers valid settings over the defaults, weakest first. */
export function resolveSettings(...layers: (Partial<Settings> | undefined)[]): Settings {
  const settings = { ...DEFAULTS };
  for (const layer of layers)
    for (const [key, value] of Object.entries(layer ?? {}))
      if (value !== undefined && isSettingKey(key)) Object.assign(settings, { [key]: value });
  return settings;
}
