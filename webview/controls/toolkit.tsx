// The toolkit is archived upstream, so only this module knows it. Replacing it means rewriting this file alone.
import {
  provideVSCodeDesignSystem,
  vsCodeButton,
  vsCodeDropdown,
  vsCodeOption,
  vsCodeTextField,
} from "@vscode/webview-ui-toolkit";
import { h, type ComponentChildren, type JSX } from "preact";
import { Icon } from "./icon";

provideVSCodeDesignSystem().register(vsCodeButton(), vsCodeDropdown(), vsCodeOption(), vsCodeTextField());

type ControlEvent = Event & { currentTarget: { value: string } };

interface Pressable {
  disabled?: boolean;
  onClick: () => void;
}

interface Field<Value> {
  label: string;
  value: Value;
  onChange: (value: Value) => void;
}

export function Button(
  props: Pressable & { icon?: string; secondary?: boolean; children: ComponentChildren },
): JSX.Element {
  const { icon, secondary, disabled = false, onClick, children } = props;
  const appearance = secondary ? "secondary" : "primary";
  return h("vscode-button", { appearance, disabled, onClick }, icon && <Icon name={icon} slot="start" />, children);
}

export function IconButton({
  icon,
  label,
  disabled = false,
  onClick,
}: Pressable & { icon: string; label: string }): JSX.Element {
  const attributes = { appearance: "icon", "aria-label": label, title: label, disabled, onClick };
  return h("vscode-button", attributes, <Icon name={icon} />);
}

interface TextFieldProps extends Field<string> {
  placeholder?: string;
  maxLength?: number;
  /** Shows this icon in place of the label, which is then only read aloud. */
  icon?: string;
  onEnter?: () => void;
}

export function TextField({
  label,
  value,
  placeholder = "",
  maxLength = 32,
  icon,
  onChange,
  onEnter,
}: TextFieldProps): JSX.Element {
  return h(
    "vscode-text-field",
    {
      class: icon ? "unlabelled" : "",
      value,
      placeholder,
      maxlength: maxLength,
      onInput: (event: ControlEvent) => onChange(event.currentTarget.value),
      onKeyDown: (event: KeyboardEvent) => event.key === "Enter" && onEnter?.(),
    },
    <span class={icon ? "screen-reader-only" : ""}>{label}</span>,
    icon && <Icon name={icon} slot="start" />,
  );
}

export function Dropdown<Value extends string>(props: Field<Value> & { choices: readonly Value[] }): JSX.Element {
  const { label, value, choices, onChange } = props;
  const changed = (event: ControlEvent): void =>
    onChange(choices.find((c) => c === event.currentTarget.value) ?? value);
  const options = choices.map((choice) => h("vscode-option", { value: choice, selected: choice === value }, choice));
  return (
    <div class="field">
      <span aria-hidden="true">{label}</span>
      {/* The element loses its place when its options change, so the key makes a new one. */}
      {h("vscode-dropdown", { key: choices.join(), "aria-label": label, value, onChange: changed }, options)}
    </div>
  );
}
