import type { ComponentChildren, JSX } from "preact";
import type { SourceRange } from "../../solver/model/diagnostic";
import { act } from "../host";

/** Reveals a place in the model. It reads "line 12" unless it is given other text. */
export function SourceLink({ range, children }: { range: SourceRange; children?: ComponentChildren }): JSX.Element {
  return (
    <button class="link" onClick={() => act({ kind: "reveal", range })}>
      {children ?? `line ${range.line}`}
    </button>
  );
}
