import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { METHODS, type Settings } from "../../solver/model/settings";
import { Fault } from "../controls/notices";
import { Button, Dropdown, TextField } from "../controls/toolkit";
import { formatSetting } from "../format";
import { act } from "../host";
import { firstTrial, readTrial, type TrialText } from "./forms";

/** Solves with another method, ρ or α, and leaves the model as it is. */
export function RunForm({ options, tried }: Record<"options" | "tried", Partial<Settings>>): JSX.Element {
  const [edits, setEdits] = useState<Partial<TrialText>>({});
  const [fault, setFault] = useState<string>();
  const text = { ...firstTrial(options, tried), ...edits };
  const edit = (key: keyof TrialText) => (value: string) => (setEdits({ ...text, [key]: value }), setFault(undefined));

  function run(): void {
    const reading = readTrial(text);
    setFault(reading.fault);
    if (reading.fault === undefined) act({ kind: "solve", settings: reading.value });
  }

  return (
    <>
      <div class="form">
        <Dropdown label="Method" choices={METHODS} value={text.method} onChange={edit("method")} />
        <TextField
          label="Penalty ρ"
          placeholder={formatSetting(options.rho ?? "auto")}
          value={text.rho}
          onChange={edit("rho")}
          onEnter={run}
        />
        <TextField
          label="Stepsize α"
          placeholder={formatSetting(options.alpha ?? "auto")}
          value={text.alpha}
          onChange={edit("alpha")}
          onEnter={run}
        />
        <Button onClick={run}>Run</Button>
      </div>
      <Fault fault={fault} />
      <p class="caption">The model is not changed. An empty field keeps the model's own value.</p>
    </>
  );
}
