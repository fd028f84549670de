import type { JSX } from "preact";
import type { ViewProps } from "../app";
import { Section } from "../controls/layout";
import { RunForm } from "./run-form";
import { RunOverlay } from "./run-overlay";
import { SweepForm } from "./sweep-form";
import { SweepResult } from "./sweep-result";

export function CompareView({ state }: ViewProps): JSX.Element {
  const { run, sweep, activity } = state;
  return (
    <>
      <Section title="Try other settings">
        <RunForm options={state.options ?? {}} tried={run?.overrides ?? {}} />
      </Section>
      <RunOverlay state={state} />
      <Section title="Sweep">
        <SweepForm parameters={run?.report?.parameters ?? []} swept={sweep?.report?.name} />
      </Section>
      <SweepResult sweep={sweep} activity={activity} />
    </>
  );
}
