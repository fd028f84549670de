import type { SourceRange } from "../../model/diagnostic";

export interface TextEdit {
  range: SourceRange;
  text: string;
}
