import type { JSX } from "preact";

interface Choice<Value> {
  tabs: { value: Value; label: string }[];
  selected: Value;
  onSelect: (value: Value) => void;
}

/** The panel's views. The arrow keys, Home and End move between them. */
export function Tabs<Value extends string>({ tabs, selected, onSelect }: Choice<Value>): JSX.Element {
  function move(event: JSX.TargetedKeyboardEvent<HTMLElement>): void {
    const at = tabs.findIndex(({ value }) => value === selected);
    const target = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: -1 }[event.key];
    if (target === undefined) return;
    event.preventDefault();
    const next = (target + tabs.length) % tabs.length;
    event.currentTarget.querySelectorAll("button")[next].focus();
    onSelect(tabs[next].value);
  }

  return (
    <div class="tabs" role="tablist" aria-label="Views" onKeyDown={move}>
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
