import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { METHODS, type Settings } from "../../solver/model/settings";
import { Fault } from "../controls/notices";
import { Button, Dropdown, TextField } from "../controls/toolkit";
import { formatSetting } from "../format";
import { act } from "../host";
import type { Reading, TrialText } from "./forms";

interface RunFormProps {
  options: Partial<Settings>;
  text: TrialText;
  trial: Reading<Partial<Settings>>;
  onEdit: (edit: Partial<TrialText>) => void;
}

/** Solves with another method, ρ or α, and leaves the model as it is. */
export function RunForm({ options, text, trial, onEdit }: RunFormProps): JSX.Element {
  const [fault, setFault] = useState<string>();
  const edit = (key: keyof TrialText) => (value: string) => {
    if (value !== text[key]) onEdit({ [key]: value });
    setFault(undefined);
  };

  function run(): void {
    setFault(trial.fault);
    if (trial.fault === undefined) act({ kind: "solve", settings: trial.value });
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
      <p class="caption">
        They hold for Run and Sweep, and do not change the model. An empty field keeps the model's own value.
      </p>
    </>
  );
}
