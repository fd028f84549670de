// The page's end of the line to the extension host.
import { useEffect, useState } from "preact/hooks";
import type { Action, Answers, PanelState, Question, ToHost, ToPanel, View } from "./messages";

/** What outlives a reload: only the user's choices. The host keeps the results. */
interface Saved {
  model: string;
  view: View;
  comparedCurve: "primal" | "dual" | "objective";
  objectiveAsDistance: boolean;
  solutionPart: "variables" | "outputs" | "constraints";
  /** What was typed and chosen for each model, with the one used last at the end. */
  choices: [model: string, choices: Record<string, unknown>][];
}

const MOST_MODELS_WITH_CHOICES = 20;

const NOTHING_YET: PanelState = {
  model: null,
  options: null,
  activity: null,
  run: null,
  compared: [],
  analysis: null,
  sweep: null,
  failedSweep: null,
  relaxation: null,
};

const vscode = acquireVsCodeApi<Partial<Saved>>();
let lastQuestionId = 0;

export function post(message: ToHost): void {
  vscode.postMessage(message);
}

/** Asks the host to do something to the model on show. */
export function act(action: Action): void {
  const model = vscode.getState()?.model;
  if (model) post({ type: "act", model, action });
}

/** Like `useState`, but the value outlives a reload. */
export function useSaved<Key extends keyof Saved>(
  key: Key,
  initial: Saved[Key],
): [Saved[Key], (value: Saved[Key]) => void] {
  const [value, setValue] = useState<Saved[Key]>(() => vscode.getState()?.[key] ?? initial);
  return [
    value,
    (next) => {
      save(key, next);
      setValue(next);
    },
  ];
}

/** Like `useState`, but the value stays with the model on show, through other views, other models and a reload. */
export function useChoice<Value>(key: string, initial: Value): [Value, (value: Value) => void] {
  const [, redraw] = useState({});
  const model = vscode.getState()?.model ?? "";
  const all = (): Saved["choices"] => vscode.getState()?.choices ?? [];
  const own = (): Record<string, unknown> => all().find(([uri]) => uri === model)?.[1] ?? {};
  const choose = (value: Value): void => {
    const others = all().filter(([uri]) => uri !== model);
    save("choices", [...others.slice(1 - MOST_MODELS_WITH_CHOICES), [model, { ...own(), [key]: value }]]);
    redraw({});
  };
  return [(own()[key] as Value | undefined) ?? initial, choose];
}

/** The user's choice among these, while it is one of them, and otherwise the first. */
export function useOneOf<Value>(key: string, choices: readonly Value[]): [Value, (value: Value) => void] {
  const [wanted, choose] = useChoice(key, choices[0]);
  return [choices.includes(wanted) ? wanted : choices[0], choose];
}

/** The host's state, or nothing until it has first arrived. */
export function usePanelState(onShow: (view: View) => void): PanelState | undefined {
  const [state, setState] = useState<PanelState>();
  useEffect(() => {
    const stop = listen((message) => {
      if (message.type === "show") onShow(message.view);
      if (message.type !== "update") return;
      if (message.changes.model) save("model", message.changes.model.uri);
      setState((before) => ({ ...(before ?? NOTHING_YET), ...message.changes }));
    });
    post({ type: "ready", model: vscode.getState()?.model });
    return stop;
  }, []);
  useEffect(() => state && post({ type: "drawn" }), [state]);
  return state;
}

/** Asks about a run's values. The last answer stays until the next arrives, so nothing flickers. */
export function useAnswer<Asked extends Question>(job: number, question: Asked): Answers[Asked["about"]] | undefined {
  const [answer, setAnswer] = useState<Answers[Asked["about"]]>();
  useEffect(() => {
    const id = ++lastQuestionId;
    post({ type: "ask", id, job, question });
    return listen((message) => {
      if (message.type === "answer" && message.id === id) setAnswer((message.answer ?? undefined) as typeof answer);
    });
  }, [job, JSON.stringify(question)]);
  return answer;
}

function save<Key extends keyof Saved>(key: Key, value: Saved[Key]): void {
  vscode.setState({ ...vscode.getState(), [key]: value });
}

function listen(receive: (message: ToPanel) => void): () => void {
  const listener = (event: MessageEvent<ToPanel>): void => receive(event.data);
  window.addEventListener("message", listener);
  return () => window.removeEventListener("message", listener);
}
