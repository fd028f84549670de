import type { JSX } from "preact";
import { Section } from "../controls/layout";
import { counted, formatCount, formatNumber, formatSeconds } from "../format";
import type { Run } from "../messages";

/** The splitting, the phases, and where ρ, α and the residuals ended. */
export function RunDetails({ run }: { run: Run }): JSX.Element {
  const { splitting, phases, settings, rho, alpha, residuals, seconds, history } = run;
  const finals = Object.entries({ ρ: rho, α: alpha }).flatMap(([symbol, value]) =>
    value === null ? [] : `${symbol} = ${formatNumber(value)}`,
  );
  return (
    <Section title="How it ran">
      <p>{splitting}</p>
      <ol class="phases">
        {phases.map(({ name, description, iterations, seconds }) => (
          <li>
            <strong>{name}</strong>
            <span class="muted">
              {counted(iterations, "iteration")} · {formatSeconds(seconds)}
            </span>
            <p class="muted">{description}</p>
          </li>
        ))}
      </ol>
      <dl class="facts">
        <dt>Method</dt>
        <dd>{settings.method}</dd>
        {finals.length > 0 && (
          <>
            <dt>At the end</dt>
            <dd>{finals.join(", ")}</dd>
          </>
        )}
        {residuals && (
          <>
            <dt>Residuals</dt>
            <dd>
              primal {formatNumber(residuals.primal, 2)}, dual {formatNumber(residuals.dual, 2)}, gap{" "}
              {formatNumber(residuals.gap, 2)}
            </dd>
          </>
        )}
        <dt>Time</dt>
        <dd>
          reading {formatSeconds(seconds.read)}, set-up {formatSeconds(seconds.setup)}, iterating{" "}
          {formatSeconds(seconds.solve)}
        </dd>
      </dl>
      {history.marks.length > 0 && (
        <details>
          <summary>{counted(history.marks.length, "change")} of ρ, α or phase</summary>
          <dl class="facts">
            {history.marks.map(({ iteration, label }) => (
              <>
                <dt>Iteration {formatCount(iteration)}</dt>
                <dd>{label}</dd>
              </>
            ))}
          </dl>
        </details>
      )}
    </Section>
  );
}
