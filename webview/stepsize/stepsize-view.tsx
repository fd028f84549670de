import type { JSX } from "preact";
import { useEffect, useMemo, useRef } from "preact/hooks";
import { PENDING } from "../../solver/model/stepsize-verdict";
import type { ViewProps } from "../view-props";
import { Chart, useZoom } from "../charts/chart";
import { Icon } from "../controls/icon";
import { Empty, Figures, Section, Verdict, type Figure } from "../controls/layout";
import { Notes, StaleNotice } from "../controls/notices";
import { Button } from "../controls/toolkit";
import { counted, describeRate, formatNumber, formatRate, formatSettings } from "../format";
import { act } from "../host";
import type { Analysis, Outcome } from "../messages";
import { Assumptions } from "./assumptions";
import { BoundList, Constants } from "./bound-list";
import { recommendedSettings } from "./bounds";
import { EigenvaluePlot } from "./eigenvalue-plot";
import { IterationMap, type Pair } from "./iteration-map";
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

  if (activity?.kind === "analyze" && activity.progress?.analysis) {
    const { stage, analysis: soFar } = activity.progress;
    const outcome = { job: activity.job, overrides: (!run?.stale && run?.overrides) || {}, notes: [], notesLeftOut: 0 };
    return (
      <Findings {...props} outcome={outcome} analysis={{ ...soFar, recommendationIsEstimate: false }} stage={stage} />
    );
  }
  if (activity?.kind === "analyze") {
    return (
      <Empty icon="loading" title="Analyzing the iteration">
        <p>{activity.progress?.stage ?? "Starting"}…</p>
      </Empty>
    );
  }
  if (analysis?.report) return <Findings {...props} outcome={analysis} analysis={completed(analysis.report)} />;
  return (
    <Empty icon="dashboard" title={analysis ? "The analysis did not finish" : "How large may the dual stepsize be?"}>
      {analysis ? (
        <Notes {...analysis} />
      ) : (
        <p>
          The analysis checks the convergence theory's assumptions on this model, bounds α, and finds by trial runs the
          ρ and α that solve it soonest.
        </p>
      )}
      <Button icon="beaker" onClick={analyze}>
        Analyze convergence
      </Button>
    </Empty>
  );
}

/** An analysis that an earlier release stored has no trials or spectra. */
function completed(stored: Analysis): Analysis {
  const { trials, spectra } = stored as Partial<Analysis>;
  return trials && spectra ? stored : { ...stored, trials: [], spectra: [] };
}

/** `stage` says what the analysis is doing, if it is still under way. */
function Findings({
  state,
  open,
  outcome,
  analysis,
  stage,
}: ViewProps & { outcome: Outcome<Analysis>; analysis: Analysis; stage?: string }): JSX.Element {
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
  const hasRates = missing.predicted !== PENDING;
  const tryPair = (pair: Pair): void => {
    act({ kind: "solve", settings: { ...outcome.overrides, method, rho: pair.rho, alpha: pair.alpha } });
    open("convergence");
  };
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
        {stage && (
          <p class="muted">
            <Icon name="loading" spin /> Still analyzing: {stage}…
          </p>
        )}
      </Verdict>
      {hasRates && <Figures figures={figuresOf(analysis)} />}
      {hasRates && (
        <Chart spec={spec} zoom={zoom} size="tall">
          <p class="caption">
            For <code>{method}</code> on {counted(blockCount, "block")} with ρ = {formatNumber(rho)}. Lower is faster.
            Proved bounds are solid, estimates are dashed, and the current α is bold.{" "}
            {missing.rateCurve && `There is no curve. ${missing.rateCurve}`}
          </p>
        </Chart>
      )}
      {hasOptimum && (
        <div class="chart-grid">
          {analysis.trials.length > 0 && <IterationMap analysis={analysis} onTry={tryPair} />}
          {hasRates && <EigenvaluePlot analysis={analysis} />}
        </div>
      )}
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
  if (analysis.missing.recommended === PENDING) return <></>;
  if (!settings) return <p class="muted">There is no recommendation. {analysis.missing.recommended}</p>;
  const { alpha, ...companions } = settings;
  if (alpha === state.options?.alpha && Object.keys(companions).length === 0) {
    return <p class="muted">The model already has the recommended stepsize.</p>;
  }
  const { tuned } = analysis.stepsize;
  const apply = (): void => {
    act({ kind: "apply", job, settings });
    open("convergence");
  };
  return (
    <div class="buttons">
      {/* A model that adapts α is usually better left alone. */}
      <Button icon="wand" secondary={!isFixed} disabled={!state.options} onClick={apply}>
        Apply {typeof settings.rho === "number" && `ρ = ${formatNumber(settings.rho)}, `}α ={" "}
        {formatNumber(Number(alpha))} and solve
      </Button>
      {analysis.recommendationIsEstimate && <span class="badge badge-estimated">estimated</span>}
      <p class="muted small">
        {tuned && `Its trial run took ${counted(tuned.iterations, "iteration")}. `}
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
