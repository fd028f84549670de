import type { JSX } from "preact";
import { useEffect, useMemo, useRef } from "preact/hooks";
import type { ViewProps } from "../app";
import { Chart, useZoom } from "../charts/chart";
import { Empty, Figures, Section, Verdict, type Figure } from "../controls/layout";
import { Notes, StaleNotice } from "../controls/notices";
import { Button } from "../controls/toolkit";
import { counted, describeRate, formatNumber, formatRate, formatSettings } from "../format";
import { act } from "../host";
import type { Analysis, Outcome } from "../messages";
import { Assumptions } from "./assumptions";
import { BoundList, Constants } from "./bound-list";
import { recommendedSettings } from "./bounds";
import { judgeStepsize } from "./judge";
import { rateSpec } from "./rate-spec";

const analyze = (): void => act({ kind: "analyze" });

export function StepsizeView(props: ViewProps): JSX.Element {
  const { activity, analysis, run } = props.state;
  const lastRun = useRef(run?.job ?? 0);
  // A new run beside an old analysis would say two things about one model.
  useEffect(() => {
    if (!run || run.job <= lastRun.current) return;
    lastRun.current = run.job;
    if (analysis?.stale && !run.stale) act({ kind: "analyze", ifMissing: true });
  }, [run?.job]);

  if (activity?.kind === "analyze") {
    return (
      <Empty icon="loading" title="Analyzing the iteration">
        <p>{activity.progress?.stage ?? "Starting"}…</p>
      </Empty>
    );
  }
  if (analysis?.report) return <Findings {...props} outcome={analysis} analysis={analysis.report} />;
  return (
    <Empty icon="dashboard" title={analysis ? "The analysis did not finish" : "How large may the dual stepsize be?"}>
      {analysis ? (
        <Notes {...analysis} />
      ) : (
        <p>
          The analysis checks the convergence theory's assumptions on this model, bounds α in four ways and recommends a
          value.
        </p>
      )}
      <Button icon="beaker" onClick={analyze}>
        Analyze convergence
      </Button>
    </Empty>
  );
}

function Findings({
  state,
  open,
  outcome,
  analysis,
}: ViewProps & { outcome: Outcome<Analysis>; analysis: Analysis }): JSX.Element {
  const zoom = useZoom();
  const spec = useMemo(() => rateSpec(analysis), [analysis]);
  // The model's options are those that were analysed only while the analysis is current.
  const analysed = useRef(state.options);
  if (state.options && !outcome.stale) analysed.current = state.options;
  const isFixed = typeof (outcome.overrides.alpha ?? analysed.current?.alpha) === "number";
  const isTrial = Object.keys(outcome.overrides).length > 0;
  const { reason, ...judgement } = judgeStepsize(analysis, isFixed);
  const { method, rho, blockCount, missing } = analysis;
  const hasOptimum = analysis.assumptions.a.holds !== false;
  return (
    <>
      <StaleNotice stale={outcome.stale} again={{ label: "Analyze again", action: { kind: "analyze" } }} />
      <Verdict {...judgement} {...(outcome.stale && { tone: "muted", icon: "history" })}>
        <p>
          {reason} {!isFixed && !outcome.stale && hasOptimum && "The model does not fix α, so the solver adapts it."}
        </p>
        {isTrial && (
          <p class="muted">
            For the trial with <code>{formatSettings(outcome.overrides)}</code>, not for the model as it is written.
          </p>
        )}
        {!outcome.stale && hasOptimum && (
          <Recommendation state={state} open={open} analysis={analysis} job={outcome.job} isFixed={isFixed} />
        )}
      </Verdict>
      <Figures figures={figuresOf(analysis)} />
      <Chart spec={spec} zoom={zoom} size="tall">
        <p class="caption">
          For <code>{method}</code> on {counted(blockCount, "block")} with ρ = {formatNumber(rho)}. Lower is faster.
          Proved bounds are solid, estimates are dashed, and the current α is bold.{" "}
          {missing.rateCurve && `There is no curve: ${missing.rateCurve}`}
        </p>
      </Chart>
      <BoundList analysis={analysis} />
      <Assumptions analysis={analysis} />
      <Constants analysis={analysis} />
      {outcome.notes.length > 0 && (
        <Section title="Diagnostics">
          <Notes {...outcome} />
        </Section>
      )}
    </>
  );
}

function Recommendation({
  state,
  open,
  analysis,
  job,
  isFixed,
}: ViewProps & { analysis: Analysis; job: number; isFixed: boolean }): JSX.Element {
  const settings = recommendedSettings(analysis, state.options ?? {});
  if (!settings) return <p class="muted">There is no recommendation. {analysis.missing.recommended}</p>;
  const { alpha, ...companions } = settings;
  if (alpha === state.options?.alpha && Object.keys(companions).length === 0) {
    return <p class="muted">The model already has the recommended stepsize.</p>;
  }
  const apply = (): void => {
    act({ kind: "apply", job, settings });
    open("convergence");
  };
  return (
    <div class="buttons">
      {/* A model that adapts α is usually better left alone. */}
      <Button icon="wand" secondary={!isFixed} disabled={!state.options} onClick={apply}>
        Apply α = {formatNumber(analysis.stepsize.recommended)} and solve
      </Button>
      {analysis.recommendationIsEstimate && <span class="badge badge-estimated">estimated</span>}
      <p class="muted small">
        {state.model?.hasOptions ? "Writes" : "Runs once with"} <code>{formatSettings(settings)}</code>
        {state.model?.hasOptions ? " into the model. Undo takes it back." : ". This format has no options to write."}
      </p>
    </div>
  );
}

function figuresOf({ rate, missing }: Analysis): Figure[] {
  return (["predicted", "measured"] as const).map((name) => ({
    label: name === "predicted" ? "Predicted rate" : "Measured rate",
    value: formatRate(rate[name]),
    detail: rate[name] === null ? missing[name] : describeRate(rate[name]),
  }));
}
