import type { JSX } from "preact";
import type { Status } from "../../solver/model/report";
import { STATUSES } from "../statuses";
import { Icon } from "./icon";

interface StatusProps {
  status: Status;
  outdated?: boolean;
  /** It ran with other settings than the model's own. */
  trial?: boolean;
}

export function StatusLabel({ status, outdated, trial }: StatusProps): JSX.Element {
  const { label, tone, icon } = STATUSES[status];
  const remark = outdated ? " (stale)" : trial && " (trial)";
  return (
    <span class="with-icon status-label" title={label + (remark || "")}>
      <Icon name={outdated ? "history" : icon} tone={outdated ? "muted" : tone} />
      <span>
        {label}
        {remark && <span class="muted">{remark}</span>}
      </span>
    </span>
  );
}
