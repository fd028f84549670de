import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Parameter } from "../../solver/model/problem";
import { Fault } from "../controls/notices";
import { Button, Dropdown, TextField } from "../controls/toolkit";
import { act } from "../host";
import { readSweep, suggestSweep, sweepableNames, type SweepText } from "./forms";

interface SweepFormProps {
  parameters: Parameter[];
  /** What the last sweep varied. */
  swept?: string;
  onStart: () => void;
}

/** It starts filled in for the model's first param, so that a regularisation path is one click. */
export function SweepForm({ parameters, swept, onStart }: SweepFormProps): JSX.Element {
  const names = sweepableNames(parameters);
  const [chosen, setChosen] = useState(swept);
  const [edits, setEdits] = useState<Partial<SweepText>>({});
  const [fault, setFault] = useState<string>();
  const name = names.find((candidate) => candidate === chosen) ?? names[0];
  const text = { ...suggestSweep(name, parameters), ...edits };
  const edit = (key: keyof SweepText) => (value: string) => (setEdits({ ...edits, [key]: value }), setFault(undefined));

  function choose(next: string): void {
    if (next === name) return;
    setChosen(next);
    setEdits({});
    setFault(undefined);
  }

  function sweep(): void {
    const reading = readSweep(name, text, parameters);
    setFault(reading.fault);
    if (reading.fault !== undefined) return;
    act({ kind: "sweep", name, range: reading.value });
    onStart();
  }

  return (
    <>
      <div class="form">
        <Dropdown label="Param or setting" choices={names} value={name} onChange={choose} />
        <TextField label="From" value={text.from} onChange={edit("from")} onEnter={sweep} />
        <TextField label="To" value={text.to} onChange={edit("to")} onEnter={sweep} />
        <TextField label="Points" value={text.count} onChange={edit("count")} onEnter={sweep} />
        <Dropdown label="Spacing" choices={["log", "linear"]} value={text.scale} onChange={edit("scale")} />
        <Button onClick={sweep}>Sweep</Button>
      </div>
      <Fault fault={fault} />
    </>
  );
}
