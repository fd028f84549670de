import type { Arena } from "../linalg/heap";
import { withThreads } from "../linalg/parallel/threads";
import type { DataSource } from "../model/data-source";
import type { ModelSymbol, ReadOutcome } from "../model/problem";
import type { Settings } from "../model/settings";
import { Budget } from "./budget";
import { ModelBuilder } from "./build/model-builder";
import { statedThreads } from "./build/options";
import { type ModelDocument, parseModel } from "./document";
import { Evaluator } from "./evaluate/evaluator";
import { computeValue } from "./evaluate/expressions";
import { type Finding, HOPELESS_FINDINGS, toDiagnostic } from "./finding";
import type { CompileMemo } from "./memo";
import { closestWord } from "./spelling";

export interface CompileOptions {
  /** Only for naming diagnostics. */
  file: string;
  data: DataSource;
  /** Values that replace those of the model's `param` statements. */
  params?: Record<string, number>;
  /** Large computed constants are put in it, so the problem must not outlive it. */
  arena?: Arena;
  /** For reading the same model again with other `params`. */
  memo?: CompileMemo;
  /** How many threads may work out the data, given what the model itself asks for. One, without it. */
  threads?: (stated: Pick<Partial<Settings>, "threads">) => Settings["threads"];
  /** Called between parsing and evaluating, for timing them apart. */
  onParsed?: () => void;
}

/** A file that is no model at all has an error on every line, and the first ones say enough. */
const MOST_DIAGNOSTICS = 100;

function isError(finding: Finding): boolean {
  return finding.severity === undefined;
}

function readOverrides(
  params: Record<string, number>,
  document: ModelDocument,
  findings: Finding[],
): Map<string, number> {
  const overrides = new Map<string, number>();
  const known = document.declarations.filter(({ kind }) => kind === "param").map(({ name }) => name.text);
  for (const [given, value] of Object.entries(params)) {
    const name = given.normalize();
    const declaration = document.declarations.find(({ name: { text }, kind }) => text === name && kind !== "index");
    const span = declaration?.name ?? { start: 0, end: 0 };
    if (!known.includes(name)) {
      const suggestion = closestWord(name, known);
      let advice = known.length > 0 ? `Its params are ${known.join(", ")}.` : "It declares none.";
      if (suggestion) advice = `Did you mean ${suggestion}?`;
      if (declaration?.kind === "data") advice = "Declare it with param instead of data to override it.";
      findings.push({ code: "unknown-param", message: `The model has no param ${given}. ${advice}`, span });
    } else if (Number.isFinite(value)) {
      overrides.set(name, value);
    } else {
      findings.push({
        code: "not-finite",
        message: `The param ${name} must be a finite number, not ${String(value)}.`,
        span,
      });
    }
  }
  return overrides;
}

/** In the order of the text, each once, and errors before warnings where some must be left out. */
function tidy(findings: Finding[]): Finding[] {
  const byPlace = (a: Finding, b: Finding): number => a.span.start - b.span.start;
  const distinct = [
    ...new Map(findings.map((each) => [`${each.span.start} ${each.span.end} ${each.message}`, each])).values(),
  ].sort(byPlace);
  const ranked = [...distinct.filter(isError), ...distinct.filter((each) => !isError(each))];
  return ranked.slice(0, MOST_DIAGNOSTICS).sort(byPlace);
}

/** Reads a `.admm` model. Bad input gives located diagnostics, several at once, and never an exception. */
export function compileModel(text: string, options: CompileOptions): ReadOutcome & { symbols: ModelSymbol[] } {
  const { file, data, params = {}, arena, memo } = options;
  const isRepeat = memo?.document?.text === text;
  const document = (isRepeat && memo.document) || parseModel(text);
  options.onParsed?.();
  if (!isRepeat) memo?.startOver(document);
  // An arena frees nothing until its end, so what a later reading computes anew is left to the garbage collector.
  const budget = new Budget(isRepeat ? undefined : arena, memo?.matrices);
  const evaluator = new Evaluator(document, data, budget, computeValue, memo);
  const builder = new ModelBuilder(evaluator, readOverrides(params, document, evaluator.findings));
  withThreads(options.threads?.(statedThreads(document)) ?? 1, () => {
    let errors = 0;
    for (const statement of document.statements) {
      const before = evaluator.findings.length;
      builder.add(statement);
      errors += evaluator.findings.slice(before).filter(isError).length;
      if (errors > HOPELESS_FINDINGS) break;
    }
  });

  const gather = (): Finding[] => [...document.findings, ...evaluator.findings];
  const problem = gather().some(isError) ? undefined : builder.finish(file);
  const findings = tidy(gather());
  const diagnostics = findings.map((finding) => toDiagnostic(finding, file, document.lines));
  return { ...(problem && !findings.some(isError) && { problem }), diagnostics, symbols: builder.symbols };
}
