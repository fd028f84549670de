import type { JSX } from "preact";
import type { Settings } from "../../solver/model/settings";
import { counted } from "../format";
import { act } from "../host";
import type { Action, Freshness, Note, Outcome } from "../messages";
import type { Tone } from "../statuses";
import { Icon } from "./icon";
import { SourceLink } from "./source-link";
import { Button } from "./toolkit";

const TONES: Record<Note["severity"], Tone> = { error: "bad", warning: "warning", info: "muted" };

export const SOLVE_AGAIN = { label: "Solve again", action: { kind: "solve" } } as const;

interface StaleProps {
  freshness: Freshness;
  /** The button that brings it up to date. */
  again?: { label: string; action: Action };
}

export function StaleNotice({ freshness, again }: StaleProps): JSX.Element | null {
  if (freshness === "current") return null;
  return (
    <div class="notice">
      <Icon name="history" tone="warning" />
      <p>
        {freshness === "stale"
          ? "Stale: the model or its data has changed since this ran."
          : "From before the window was reloaded. The model may have changed since."}
      </p>
      {again && (
        <Button secondary onClick={() => act(again.action)}>
          {again.label}
        </Button>
      )}
    </div>
  );
}

interface NotesProps extends Pick<Outcome<unknown>, "notes"> {
  notesLeftOut?: number;
  /** If given, each note offers the settings that would address it. */
  onFix?: (settings: Partial<Settings>) => void;
}

export function Notes({ notes, notesLeftOut = 0, onFix }: NotesProps): JSX.Element | null {
  if (notes.length === 0) return null;
  return (
    <ul class="findings">
      {notes.map(({ severity, message, range, fixes }) => (
        <li>
          <Icon name={severity} tone={TONES[severity]} label={severity} />
          <div>
            <p>
              {message} {range && <SourceLink range={range} />}
            </p>
            {onFix && <Fixes fixes={fixes} onFix={onFix} />}
          </div>
        </li>
      ))}
      {notesLeftOut > 0 && (
        <li class="muted remainder">The Problems view has {counted(notesLeftOut, "more", "more")}.</li>
      )}
    </ul>
  );
}

function Fixes({ fixes, onFix }: Pick<Note, "fixes"> & Required<Pick<NotesProps, "onFix">>): JSX.Element | null {
  if (fixes.length === 0) return null;
  return (
    <div class="buttons">
      {fixes.map(({ title, settings }) => (
        <Button secondary icon="lightbulb" onClick={() => onFix(settings)}>
          {title}
        </Button>
      ))}
    </div>
  );
}

/** What is wrong with a form. */
export function Fault({ fault }: { fault: string | undefined }): JSX.Element | null {
  if (!fault) return null;
  return (
    <p class="fault with-icon" role="alert">
      <Icon name="error" tone="bad" /> {fault}
    </p>
  );
}
