import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { ViewProps } from "../app";
import { Section } from "../controls/layout";
import { RunForm } from "./run-form";
import { RunOverlay } from "./run-overlay";
import { SweepForm } from "./sweep-form";
import { SweepResult } from "./sweep-result";

export function CompareView({ state }: ViewProps): JSX.Element {
  const { run, sweep, activity } = state;
  const sweepPart = useRef<HTMLDivElement>(null);
  const awaited = useRef(false);
  // The chart of a sweep arrives below the fold.
  useEffect(() => {
    if (awaited.current) sweepPart.current?.scrollIntoView({ block: "nearest" });
    awaited.current = false;
  }, [sweep?.job]);

  return (
    <>
      <Section title="Try other settings">
        <RunForm options={state.options ?? {}} tried={run?.overrides ?? {}} />
      </Section>
      <RunOverlay state={state} />
      <div class="stack" ref={sweepPart}>
        <Section title="Sweep">
          <SweepForm
            parameters={run?.report?.parameters ?? []}
            swept={sweep?.report?.name}
            onStart={() => (awaited.current = true)}
          />
        </Section>
        <SweepResult sweep={sweep} activity={activity} />
      </div>
    </>
  );
}
