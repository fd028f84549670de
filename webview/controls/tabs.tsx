import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";

interface Choice<Value> {
  tabs: readonly { value: Value; label: string }[];
  selected: Value;
  onSelect: (value: Value) => void;
}

/** The panel's views. The arrow keys, Home and End move between them. */
export function Tabs<Value extends string>({ tabs, selected, onSelect }: Choice<Value>): JSX.Element {
  const list = useRef<HTMLDivElement>(null);
  // A button that opens another view vanishes with its own, and would take the keyboard's focus with it.
  useLayoutEffect(() => {
    if (document.hasFocus()) list.current?.querySelector<HTMLElement>("[aria-selected=true]")?.focus();
  }, [selected]);

  function move(event: KeyboardEvent): void {
    const at = tabs.findIndex(({ value }) => value === selected);
    const target = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: -1 }[event.key];
    if (target === undefined) return;
    event.preventDefault();
    onSelect(tabs[(target + tabs.length) % tabs.length].value);
  }

  return (
    <div ref={list} class="tabs" role="tablist" aria-label="Views" onKeyDown={move}>
      {tabs.map(({ value, label }) => (
        <button
          role="tab"
          aria-selected={value === selected}
          aria-controls="view"
          tabIndex={value === selected ? 0 : -1}
          onClick={() => onSelect(value)}
        >
          {label}
        </button>
      ))}
    </div>
  );
}

/** A few joined buttons, of which one is pressed. */
export function Segments<Value>({ label, tabs, selected, onSelect }: Choice<Value> & { label: string }): JSX.Element {
  return (
    <div class="segments" role="group" aria-label={label}>
      {tabs.map((tab) => (
        <button aria-pressed={tab.value === selected} onClick={() => onSelect(tab.value)}>
          {tab.label}
        </button>
      ))}
    </div>
  );
}
