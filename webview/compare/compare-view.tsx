import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { ViewProps } from "../view-props";
import { Section } from "../controls/layout";
import { useChoice } from "../host";
import { firstTrial, readTrial, type TrialText } from "./forms";
import { RunForm } from "./run-form";
import { RunOverlay } from "./run-overlay";
import { SweepForm } from "./sweep-form";
import { SweepResult } from "./sweep-result";

export function CompareView({ state, open }: ViewProps): JSX.Element {
  const { run, sweep, failedSweep } = state;
  const sweepPart = useRef<HTMLDivElement>(null);
  const awaited = useRef(false);
  // The chart of a sweep arrives below the fold.
  useEffect(() => {
    if (awaited.current) sweepPart.current?.scrollIntoView({ block: "nearest" });
    awaited.current = false;
  }, [sweep?.job, failedSweep?.job]);

  // The options are unknown for a moment after each keystroke.
  const lastOptions = useRef({});
  const options = (lastOptions.current = state.options ?? lastOptions.current);
  const [edits, setEdits] = useChoice<Partial<TrialText>>("trial", {});
  const text = { ...firstTrial(options), ...edits };
  const trial = readTrial({ method: "", rho: "", alpha: "", ...edits });

  return (
    <>
      <Section title="Try other settings">
        <RunForm options={options} text={text} trial={trial} onEdit={(edit) => setEdits({ ...edits, ...edit })} />
      </Section>
      <RunOverlay state={state} />
      <Section title="Sweep">
        <SweepForm
          parameters={run?.report?.parameters ?? []}
          outputs={run?.report?.scalarOutputs.map(({ name }) => name) ?? []}
          trial={trial}
          onStart={() => (awaited.current = true)}
        />
      </Section>
      <div class="stack" ref={sweepPart}>
        <SweepResult state={state} open={open} />
      </div>
    </>
  );
}
