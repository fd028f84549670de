// Everything that passes between the extension host and the panel. It travels as JSON, so every number is finite.
import type { AnalysisReport } from "../solver/model/analysis-report";
import type { Diagnostic, SourceRange } from "../solver/model/diagnostic";
import type { Curve, Progress } from "../solver/model/history";
import type { Labels } from "../solver/model/labels";
import type { Shape } from "../solver/model/problem";
import type { RelaxReport } from "../solver/model/relaxation";
import type { SolveReport, SweepPlan, SweepPoint, SweepReport } from "../solver/model/report";
import type { Settings } from "../solver/model/settings";
import type { SweepRange } from "../solver/model/sweep-values";

export const VIEWS = ["convergence", "stepsize", "solution", "compare"] as const;
export type View = (typeof VIEWS)[number];

export const PAGE_ROWS = 200;
/** Browsers cannot lay out a taller table. A filter or an export reaches the rest. */
export const MOST_TABLE_ROWS = 1_000_000;
export const MOST_SWEEP_POINTS = 200;
export const MOST_AVERAGED_VALUES = 50;
export const LONGEST_FILTER = 200;

export type ToPanel =
  | { type: "update"; changes: Partial<PanelState> }
  | { type: "show"; view: View }
  /** Null when the run that was asked about is no longer the one shown. */
  | { type: "answer"; id: number; answer: Answers[keyof Answers] | null };

export type ToHost =
  /** `model` is the one that the panel showed before a reload. */
  | { type: "ready"; model?: string }
  /** The last update is on screen. The host sends no other until then, so a slow panel skips frames. */
  | { type: "drawn" }
  | { type: "ask"; id: number; job: number; question: Question }
  | { type: "newModel" }
  /** An action is dropped if the panel has since moved to another model. */
  | { type: "act"; model: string; action: Action };

export type Action =
  | { kind: "solve"; settings?: Partial<Settings> }
  /** With `ifMissing`, it never interrupts a job or repeats a current analysis. */
  | { kind: "analyze"; ifMissing?: boolean }
  | ({ kind: "sweep"; range: SweepRange; settings?: Partial<Settings> } & Omit<SweepPlan, "values">)
  /** Writes one of the values of a current sweep into the model as its param's, and solves it. */
  | { kind: "adopt"; job: number; value: number }
  /** Writes the settings into the model as one edit, and solves it, unless the job that they come from is stale. */
  | { kind: "apply"; job: number; settings: Partial<Settings> }
  | { kind: "relax" }
  /** Makes the edits of a current relaxation, and solves the model. */
  | { kind: "applyRelaxation"; job: number }
  | { kind: "cancel" }
  /** The range is in the text that this job read. */
  | { kind: "reveal"; job?: number; range: SourceRange }
  | { kind: "clearRuns" }
  | { kind: "export" }
  | { kind: "saveChart"; title: string; pngBase64: string };

export interface PanelState {
  model: { uri: string; name: string; hasOptions: boolean; isReadOnly: boolean } | null;
  /** What the model's own `options` section sets, once that is known. */
  options: Partial<Settings> | null;
  activity: Activity | null;
  run: Outcome<Run> | null;
  /** The model's latest solves, oldest first. */
  compared: ComparedRun[];
  analysis: Outcome<Analysis> | null;
  sweep: Outcome<Sweep> | null;
  /** The latest sweep, if it came to nothing. */
  failedSweep: Outcome<never> | null;
  /** Only while it is current. */
  relaxation: Outcome<Relaxation> | null;
}

export interface Activity {
  kind: "solve" | "analyze" | "sweep" | "relax";
  job: number;
  progress?: Progress;
}

/** A finished job. Without a report, `notes` say why there is none. */
export interface Outcome<Report> {
  job: number;
  /** Why it no longer describes the model, to follow "Stale: ". */
  stale?: string;
  /** The settings that the panel put over the model's own. */
  overrides: Partial<Settings>;
  report?: Report;
  notes: Note[];
  notesLeftOut: number;
}

export interface Note {
  severity: Diagnostic["severity"];
  message: string;
  range?: SourceRange;
  fixes: { title: string; settings: Partial<Settings> }[];
}

/** A solve without its values, which the panel asks for a page at a time. */
export interface Run extends Omit<
  SolveReport,
  "file" | "variables" | "constraints" | "outputs" | "conflict" | "diagnostics"
> {
  size: { blocks: number; entries: number; rows: number; violatedRows: number; bindingRows: number; outputs: number };
  /** The first few outputs that are single numbers. */
  scalarOutputs: { name: string; value: number | null }[];
  conflict: {
    members: { name: string; range?: SourceRange; message?: string }[];
    total: number;
    minimal: boolean;
  } | null;
}

export interface ComparedRun extends Pick<SolveReport, "status" | "objective" | "iterations" | "settings"> {
  /** Counts the model's solves from 1. */
  ordinal: number;
  job: number;
  stale?: string;
  seconds: number;
  /** The residuals and the objective. */
  curves: Curve[];
}

export interface Analysis extends Omit<AnalysisReport, "blocks" | "diagnostics"> {
  blockCount: number;
  /** No trial run was seen to finish with the recommended α. */
  recommendationIsEstimate: boolean;
}

export interface Move {
  description: string;
  range: SourceRange;
}

export interface Relaxation extends Pick<RelaxReport, "status" | "total"> {
  changes: { first: Move[]; count: number };
  edits: Relaxation["changes"];
}

export interface Sweep extends Pick<SweepReport, "name" | "average" | "least"> {
  /** Otherwise it is a setting. */
  isParameter: boolean;
  planned: number;
  points: SweepPoint[];
  /** The variable whose sparsity changes most comes first. Of an averaged sweep, they follow the first pass. */
  paths: VariablePath[];
}

/** Each list has one item for each point of the sweep, which is null where the model was not solved. */
export interface VariablePath {
  name: string;
  nonzeros: (number | null)[];
  /** The entries that grow largest, out of `movingEntries` that are ever nonzero. */
  entries: { name: string; values: (number | null)[] }[];
  movingEntries: number;
}

export const SORT_KEYS = ["position", "value", "slack", "dual", "violation"] as const;
export type SortKey = (typeof SORT_KEYS)[number];

export interface PageRequest {
  start: number;
  filter: string;
  sort: SortKey;
}

export type Question =
  | { about: "variables" | "outputs"; page: PageRequest }
  | { about: "entries"; variable: string; page: PageRequest }
  | { about: "constraints"; page: PageRequest }
  /** `span` limits a stem plot to these entries, counted from 1. */
  | { about: "picture"; among: "variables" | "outputs"; variable: string; span?: [number, number] }
  | { about: "images"; variable: string };

export interface Answers {
  variables: Page<VariableRow>;
  outputs: Page<VariableRow>;
  entries: Page<EntryRow>;
  constraints: Page<ConstraintRow>;
  picture: Picture;
  /** The pictures that the model loads and that have the variable's shape, and then the variable. */
  images: GreyImage[];
}

export interface Page<Row> {
  start: number;
  /** The rows that pass the filter. */
  total: number;
  rows: Row[];
}

export interface Located {
  name: string;
  range: SourceRange;
}

/** A variable, a whole family of them, or an output. */
export interface VariableRow extends Located {
  shape: Shape;
  nonzeros: number;
  rank: number | null;
  least: number | null;
  greatest: number | null;
}

export interface EntryRow extends Located {
  value: number | null;
  /** The bound that it rests on. */
  bound?: "lower" | "upper" | "fixed";
  reducedCost?: number | null;
}

export interface ConstraintRow extends Located {
  /** Null for a row without bounds. */
  slack: number | null;
  dual: number | null;
  /** How far it is outside its limits, in its own units. */
  violation: number | null;
  state: "violated" | "binding" | "equation" | "holds" | "unchecked";
}

export type Picture = (Stems | Bars | HeatMap) & { row: VariableRow };

export interface Stems {
  kind: "stems";
  /** Counted from 1. When `thinned`, only the least and the greatest entry of each stretch are here. */
  positions: number[];
  values: (number | null)[];
  /** The name of each stem, when there are few, and its label if it has one. */
  names?: string[];
  labels?: string[];
  thinned: boolean;
}

/** A short vector whose entries have names of their own. */
export interface Bars {
  kind: "bars";
  labels: string[];
  values: (number | null)[];
}

export interface GreyImage {
  name: string;
  rows: number;
  cols: number;
  /** One byte for each entry, row by row, in base 64. */
  levels: string;
  /** The values that are drawn black and white. */
  range: [number, number];
}

export interface HeatMap {
  kind: "heatMap";
  rows: number;
  cols: number;
  /** Each cell stands for a tile of this many rows and columns, and holds its entry of largest magnitude. */
  tile: [rows: number, cols: number];
  /** Column by column. */
  cells: number[];
  /** Of the axes that are not cut into tiles. */
  labels?: Labels;
  /** Whether the model loads a picture of this shape. */
  isPicture?: boolean;
}
