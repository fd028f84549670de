import type { JSX } from "preact";
import type { Status } from "../../solver/model/report";
import { STATUSES } from "../statuses";
import { Icon } from "./icon";

export function StatusLabel({ status, outdated }: { status: Status; outdated?: boolean }): JSX.Element {
  const { label, tone, icon } = STATUSES[status];
  return (
    <span class="with-icon">
      <Icon name={outdated ? "history" : icon} tone={outdated ? "muted" : tone} />
      <span>
        {label}
        {outdated && <span class="muted"> (stale)</span>}
      </span>
    </span>
  );
}
