import type { ComponentChildren, JSX } from "preact";
import type { Tone } from "../statuses";
import { Icon } from "./icon";

interface Titled {
  title: string;
  children?: ComponentChildren;
}

export function Section({ title, tools, children }: Titled & { tools?: ComponentChildren }): JSX.Element {
  return (
    <section aria-label={title}>
      <div class="section-head">
        <h2>{title}</h2>
        {tools}
      </div>
      {children}
    </section>
  );
}

/** The one thing that a view most wants to say. */
export function Verdict({ title, icon, tone, children }: Titled & { icon: string; tone: Tone }): JSX.Element {
  return (
    <div class={`verdict verdict-${tone}`}>
      <Icon name={icon} tone={tone} spin={icon === "loading"} />
      <h2>{title}</h2>
      <div class="verdict-body">{children}</div>
    </div>
  );
}

export function Empty({ title, icon, children }: Titled & { icon: string }): JSX.Element {
  return (
    <div class="empty">
      <Icon name={icon} tone="muted" spin={icon === "loading"} />
      <h2>{title}</h2>
      {children}
    </div>
  );
}

export interface Figure {
  label: string;
  value: string;
  detail?: string;
}

export function Figures({ figures }: { figures: Figure[] }): JSX.Element {
  return (
    <dl class="figures">
      {figures.map(({ label, value, detail }) => (
        <div>
          <dt>{label}</dt>
          <dd class="figure">{value}</dd>
          {detail && <dd class="muted small">{detail}</dd>}
        </div>
      ))}
    </dl>
  );
}

/** A table that scrolls sideways in a narrow column, by keyboard too. */
export function WideTable({ title, children }: Titled): JSX.Element {
  return (
    <div class="wide-table" role="group" aria-label={title} tabIndex={0}>
      <table>{children}</table>
    </div>
  );
}
