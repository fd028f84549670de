import type { ComponentChildren, JSX } from "preact";
import { FILE_START } from "../solver/model/diagnostic";
import { Icon } from "./controls/icon";
import { SourceLink } from "./controls/source-link";
import { StatusLabel } from "./controls/status-label";
import { Button } from "./controls/toolkit";
import { act } from "./host";
import type { Activity, PanelState } from "./messages";

interface HeaderProps extends Pick<PanelState, "activity" | "run"> {
  model: NonNullable<PanelState["model"]>;
  canExport: boolean;
  children: ComponentChildren;
}

const DOING: Record<Activity["kind"], string> = {
  solve: "Solving",
  analyze: "Analyzing",
  sweep: "Sweeping",
  relax: "Relaxing",
};

export function Header({ model, activity, run, canExport, children }: HeaderProps): JSX.Element {
  return (
    <header>
      <div class="title-row">
        <h1 title={model.name}>
          <SourceLink range={FILE_START}>{model.name}</SourceLink>
        </h1>
        <span class="run-state" role="status">
          {activity ? (
            <span class="with-icon muted">
              <Icon name="loading" spin />
              <span>{DOING[activity.kind]}…</span>
            </span>
          ) : (
            run?.report && (
              <StatusLabel
                status={run.report.status}
                outdated={!!run.stale}
                trial={Object.keys(run.overrides).some((key) => key !== "gaps")}
              />
            )
          )}
        </span>
        <Button secondary disabled={!canExport} onClick={() => act({ kind: "export" })}>
          Export…
        </Button>
        {/* One button for both, so that it keeps the keyboard's focus. */}
        <Button
          icon={activity ? "debug-stop" : "play"}
          secondary={!!activity}
          onClick={() => act({ kind: activity ? "cancel" : "solve" })}
        >
          {activity ? "Cancel" : "Solve"}
        </Button>
      </div>
      {children}
    </header>
  );
}
