import type { ComponentChildren, JSX } from "preact";
import { useEffect, useErrorBoundary } from "preact/hooks";
import { CompareView } from "./compare/compare-view";
import { Empty } from "./controls/layout";
import { SourceJob } from "./controls/source-link";
import { Tabs } from "./controls/tabs";
import { ConvergenceView } from "./convergence/convergence-view";
import { Header } from "./header";
import { act, usePanelState, useSaved } from "./host";
import { VIEWS, type PanelState, type View } from "./messages";
import { SolutionView } from "./solution/solution-view";
import { StepsizeView } from "./stepsize/stepsize-view";
import type { ViewProps } from "./view-props";
import { Welcome } from "./welcome";

const PAGES: Record<View, { label: string; Page: (props: ViewProps) => JSX.Element }> = {
  convergence: { label: "Convergence", Page: ConvergenceView },
  stepsize: { label: "Stepsize", Page: StepsizeView },
  solution: { label: "Solution", Page: SolutionView },
  compare: { label: "Compare", Page: CompareView },
};

export function App(): JSX.Element | null {
  const [view, setView] = useSaved("view", "convergence");
  const state = usePanelState(setView);
  if (!state) return null;
  if (!state.model) return <Welcome />;

  function open(next: View): void {
    setView(next);
    if (next === "stepsize") act({ kind: "analyze", ifMissing: true });
  }

  const { Page, label } = PAGES[view];
  return (
    <div class="app">
      <Header model={state.model} activity={state.activity} run={state.run} canExport={!!(state.run ?? state.sweep)}>
        <Tabs tabs={VIEWS.map((value) => ({ value, label: PAGES[value].label }))} selected={view} onSelect={open} />
      </Header>
      <main key={`${state.model.uri} ${view}`}>
        <div id="view" role="tabpanel" aria-label={label}>
          <Guarded state={state}>
            <SourceJob.Provider value={(view === "stepsize" ? state.analysis : state.run)?.job}>
              <Page state={state} open={open} />
            </SourceJob.Provider>
          </Guarded>
        </div>
      </main>
    </div>
  );
}

/** A view that cannot be drawn says so, leaves the others working, and tries again with the next state. */
function Guarded({ state, children }: { state: PanelState; children: ComponentChildren }): ComponentChildren {
  const [error, retry] = useErrorBoundary((caught: unknown) => console.error(caught));
  useEffect(retry, [state]);
  if (!error) return children;
  return (
    <Empty icon="error" title="This view could not be drawn">
      <p>{String(error)}</p>
    </Empty>
  );
}
