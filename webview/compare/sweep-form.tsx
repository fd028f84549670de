import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Parameter } from "../../solver/model/problem";
import type { Settings } from "../../solver/model/settings";
import { Fault } from "../controls/notices";
import { Button, Dropdown, TextField } from "../controls/toolkit";
import { act, useChoice, useOneOf } from "../host";
import { readAveraged, readSweep, suggestSweep, sweepableNames, type Reading, type SweepText } from "./forms";

/** No name in a model can be written so. */
const NOTHING = "(none)";

interface SweepFormProps {
  parameters: Parameter[];
  /** The names of the outputs that are single numbers. */
  outputs: string[];
  /** What the form above sets. */
  trial: Reading<Partial<Settings>>;
  onStart: () => void;
}

/** It starts filled in for the model's first param, so that a regularisation path is one click. */
export function SweepForm({ parameters, outputs, trial, onStart }: SweepFormProps): JSX.Element {
  const names = sweepableNames(parameters);
  const [chosen, setChosen] = useChoice("swept", "");
  const [edits, setEdits] = useChoice<Partial<SweepText>>("sweepRange", {});
  const [fault, setFault] = useState<string>();
  const name = names.find((candidate) => candidate === chosen) ?? names[0];
  const text = { ...suggestSweep(name, parameters), ...edits };
  const edit = (key: keyof SweepText) => (value: string) => (setEdits({ ...edits, [key]: value }), setFault(undefined));

  const others = [NOTHING, ...parameters.map((parameter) => parameter.name).filter((other) => other !== name)];
  const [averaged, setAverage] = useOneOf("averaged", others);
  const [averagedText, setAveragedText] = useChoice("averagedValues", "1:5");
  const measures = [...new Set([NOTHING, ...outputs, "objective"])];
  const [least, setLeast] = useOneOf("least", measures);

  function choose(next: string): void {
    if (next === name) return;
    setChosen(next);
    setEdits({});
    setFault(undefined);
  }

  function sweep(): void {
    const reading = readSweep(name, text, parameters);
    const folds: Reading<number[] | undefined> =
      averaged === NOTHING ? { value: undefined } : readAveraged(averagedText);
    setFault(reading.fault ?? folds.fault ?? trial.fault);
    if (reading.fault !== undefined || folds.fault !== undefined || trial.fault !== undefined) return;
    const isParameter = parameters.some((parameter) => parameter.name === name);
    const held = Object.entries(trial.value).filter(([key]) => isParameter || key !== name);
    act({
      kind: "sweep",
      name,
      range: reading.value,
      settings: Object.fromEntries(held),
      average: folds.value && { name: averaged, values: folds.value },
      least: least === NOTHING ? undefined : least,
    });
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
      </div>
      <div class="form">
        {others.length > 1 && <Dropdown label="Average over" choices={others} value={averaged} onChange={setAverage} />}
        {averaged !== NOTHING && (
          <TextField
            label="At values"
            maxLength={200}
            value={averagedText}
            onChange={setAveragedText}
            onEnter={sweep}
          />
        )}
        <Dropdown label="Mark the least" choices={measures} value={least} onChange={setLeast} />
        <Button onClick={sweep}>Sweep</Button>
      </div>
      <Fault fault={fault} />
    </>
  );
}
