import { createContext, type ComponentChildren, type JSX } from "preact";
import { useContext } from "preact/hooks";
import type { SourceRange } from "../../solver/model/diagnostic";
import { act } from "../host";

/** The job whose findings are being drawn. Their places are in the text that it read. */
export const SourceJob = createContext<number | undefined>(undefined);

export function useReveal(): (range: SourceRange) => void {
  const job = useContext(SourceJob);
  return (range) => act({ kind: "reveal", job, range });
}

/** Reveals a place in the model. It reads "line 12" unless it is given other text. */
export function SourceLink({ range, children }: { range: SourceRange; children?: ComponentChildren }): JSX.Element {
  const reveal = useReveal();
  return (
    <button class="link" onClick={() => reveal(range)}>
      {children ?? `line ${range.line}`}
    </button>
  );
}
