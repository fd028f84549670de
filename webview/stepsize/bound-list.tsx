import type { JSX } from "preact";
import type { ConstantName } from "../../solver/model/analysis-report";
import { PENDING } from "../../solver/model/stepsize-verdict";
import { Section } from "../controls/layout";
import { formatNumber } from "../format";
import type { Analysis } from "../messages";
import { BOUNDS } from "./bounds";

const CONSTANTS: { name: ConstantName; symbol: string; meaning: string }[] = [
  {
    name: "gamma",
    symbol: "γ",
    meaning: "The least that a sweep lowers the Lagrangian, for each unit of squared step.",
  },
  { name: "sigma", symbol: "σ", meaning: "Bounds the proximal gradient by the length of a sweep's step." },
  { name: "tau", symbol: "τ", meaning: "Bounds the distance to the Lagrangian's minimisers by the proximal gradient." },
  { name: "normE", symbol: "‖E‖", meaning: "The spectral norm of the constraint matrix." },
];

export function BoundList({ analysis: { stepsize, missing } }: { analysis: Analysis }): JSX.Element {
  return (
    <Section title="Bounds on α">
      <ul class="bounds">
        {BOUNDS.map(({ name, label }) => {
          const bound = stepsize[name];
          return (
            <li>
              <strong>{label}</strong>
              <span class="bound-value">{formatNumber(bound?.value)}</span>
              <span class={`badge badge-${bound?.basis ?? "none"}`}>
                {bound?.basis ?? (missing[name] === PENDING ? "pending" : "none")}
              </span>
              <p class="muted">{bound?.meaning ?? missing[name]}</p>
            </li>
          );
        })}
      </ul>
    </Section>
  );
}

export function Constants({ analysis: { constants, missing, stepsize } }: { analysis: Analysis }): JSX.Element {
  // The theorem's bound is an estimate exactly when τ was sampled.
  const estimated = (name: ConstantName): boolean => name === "tau" && stepsize.theorem?.basis === "estimated";
  return (
    <Section title="Constants of the proof">
      <ul class="bounds constants">
        {CONSTANTS.map(({ name, symbol, meaning }) => (
          <li>
            <strong>{symbol}</strong>
            <span class="bound-value">{formatNumber(constants[name])}</span>
            <span class="muted">
              {estimated(name) && <span class="badge badge-estimated">estimated</span>} {missing[name] ?? meaning}
            </span>
          </li>
        ))}
      </ul>
    </Section>
  );
}
