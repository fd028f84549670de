import type { JSX } from "preact";

import { formatCount } from "../format";
import { act } from "../host";
import type { Action, Note } from "../messages";
import type { Tone } from "../statuses";
import { Icon } from "./icon";
import { SourceLink } from "./source-link";
import { Button } from "./toolkit";

const TONES: Record<Note["severity"], Tone> = { error: "bad", warning: "warning", info: "muted" };

export const SOLVE_AGAIN = { label: "Solve again", action: { kind: "solve" } } as const;

interface StaleProps {
  stale: string | undefined;
  /** The button that brings it up to date. */
  again?: { label: string; action: Action };
}

export function StaleNotice({ stale, again }: StaleProps): JSX.Element | null {
  if (!stale) return null;
  return (
    <div class="notice">
      <Icon name="history" tone="warning" />
      <p>Stale: {stale}</p>
      {again && (
        <Button secondary onClick={() => act(again.action)}>
          {again.label}
        </Button>
      )}
    </div>
  );
}

export function Notes({ notes, notesLeftOut = 0 }: { notes: Note[]; notesLeftOut?: number }): JSX.Element | null {
  if (notes.length === 0) return null;
  return (
    <ul class="findings">
      {notes.map((note) => (
        <li>
          <Icon name={note.severity} tone={TONES[note.severity]} label={note.severity} />
          <NoteText {...note} />
        </li>
      ))}
      {notesLeftOut > 0 && <li class="muted">The Problems view has {formatCount(notesLeftOut)} more.</li>}
    </ul>
  );
}

export function NoteText({ message, range }: Note): JSX.Element {
  return (
    <p>
      {message} {range && <SourceLink range={range} />}
    </p>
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
