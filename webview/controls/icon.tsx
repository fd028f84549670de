import type { JSX } from "preact";
import type { Tone } from "../statuses";

interface IconProps {
  /** A codicon's name. */
  name: string;
  tone?: Tone;
  /** Give it one only when no text beside it says the same. */
  label?: string;
  spin?: boolean;
  slot?: string;
}

export function Icon({ name, tone, label, spin, slot }: IconProps): JSX.Element {
  const meaning = label ? ({ role: "img", "aria-label": label, title: label } as const) : { "aria-hidden": true };
  return <span class={`codicon codicon-${name} ${tone ?? ""} ${spin ? "spin" : ""}`} slot={slot} {...meaning} />;
}
