import type { JSX } from "preact";
import type { Series } from "./spec";
import { colorVariable } from "./theme";

interface LegendProps {
  series: Series[];
  hidden: ReadonlySet<string>;
  onChange: (hidden: ReadonlySet<string>) => void;
}

/** Real buttons and not Chart.js's painted legend, so that the keyboard can switch a curve off. */
export function Legend({ series, hidden, onChange }: LegendProps): JSX.Element | null {
  const listed = series.filter(({ unlisted }) => !unlisted);
  if (listed.length === 0) return null;

  function toggle(label: string): void {
    const next = new Set(hidden);
    if (!next.delete(label)) next.add(label);
    onChange(next);
  }

  return (
    <div class="legend" role="group" aria-label="Curves shown">
      {listed.map(({ label, ink, style }) => (
        <button key={label} aria-pressed={!hidden.has(label)} onClick={() => toggle(label)}>
          <Swatch ink={ink} style={style} />
          <span>{label}</span>
        </button>
      ))}
    </div>
  );
}

export function Swatch({ ink, style }: Pick<Series, "ink" | "style">): JSX.Element {
  return <span class={`swatch swatch-${style}`} style={{ color: `var(${colorVariable(ink)})` }} />;
}
