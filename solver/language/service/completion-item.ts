import type { SourceRange } from "../../model/diagnostic";

/** All of it is plain text. */
export interface Completion {
  label: string;
  kind:
    | "param"
    | "data"
    | "var"
    | "let"
    | "index"
    | "function"
    | "argument"
    | "keyword"
    | "setting"
    | "value"
    | "file"
    | "folder"
    | "column"
    | "label";
  /** What replaces the range. A function's is its name alone, and the editor adds the brackets. */
  text: string;
  range: SourceRange;
  detail?: string;
  documentation?: string;
}
