import type { Arena } from "../linalg/heap";
import { withThreads } from "../linalg/parallel/threads";
import type { DataSource } from "../model/data-source";
import type { GivenData, GivenNumbers } from "../model/given";
import type { WrittenLimits } from "../model/limit";
import type { Problem, ReadOutcome } from "../model/problem";
import type { ModelSymbol } from "../model/symbol";
import type { Settings } from "../model/settings";
import { Budget } from "./budget";
import { ModelBuilder } from "./build/model-builder";
import { statedThreads } from "./build/options";
import { FactSheet } from "./convexity/facts";
import { parseModel } from "./document";
import { Evaluator } from "./evaluate/evaluator";
import { computeValue } from "./evaluate/expressions";
import { type Finding, HOPELESS_FINDINGS, toDiagnostic } from "./finding";
import { GivenValues } from "./given/given-values";
import type { CompileMemo } from "./memo";
import type { MemberShare } from "./sharing/member-share";
import { writtenLimits } from "./written-limits";

export interface CompileOptions {
  /** Only for naming diagnostics. */
  file: string;
  data: DataSource;
  /** Values that replace those of the model's `param` statements. */
  params?: Readonly<Record<string, GivenNumbers>>;
  /** Values that replace those of its `data` statements. A member of a family goes by its name, as `A{2}` does. */
  given?: Readonly<Record<string, GivenData>>;
  /** Large computed constants are put in it, so the problem must not outlive it. */
  arena?: Arena;
  /** For reading the same model again with other `params`. */
  memo?: CompileMemo;
  /** How many threads may work out the data, given what the model itself asks for. One, without it. */
  threads?: (stated: Pick<Partial<Settings>, "threads">) => Settings["threads"];
  /** Also tell the shape, curvature and sign of each expression, for an editor. */
  describesExpressions?: boolean;
  /** On a rank of a job: which members of the families to take. */
  share?: MemberShare;
  /** Called between parsing and evaluating, for timing them apart. */
  onParsed?: () => void;
}

/** A file that is no model at all has an error on every line, and the first ones say enough. */
const MOST_DIAGNOSTICS = 100;

function isError(finding: Finding): boolean {
  return finding.severity === undefined;
}

/** In the order of the text, each once, and errors before warnings where some must be left out. */
function tidy(findings: Finding[]): Finding[] {
  if (findings.length === 0) return findings;
  const byPlace = (a: Finding, b: Finding): number => a.span.start - b.span.start;
  const distinct = [
    ...new Map(findings.map((each) => [`${each.span.start} ${each.span.end} ${each.message}`, each])).values(),
  ].sort(byPlace);
  const ranked = [...distinct.filter(isError), ...distinct.filter((each) => !isError(each))];
  return ranked.slice(0, MOST_DIAGNOSTICS).sort(byPlace);
}

/** It parses the text anew, so that a solve need not keep the syntax tree in memory for the rare case of a conflict. */
function limitsFinder(text: string, problem: Problem, overridden: string[]): WrittenLimits {
  return () => writtenLimits(parseModel(text), problem, new Set(overridden.map((name) => name.normalize())));
}

/** Reads a `.admm` model. Bad input gives located diagnostics, several at once, and never an exception. */
export function compileModel(text: string, options: CompileOptions): ReadOutcome & { symbols: ModelSymbol[] } {
  const { file, data, params = {}, given = {}, arena, memo, share } = options;
  const isRepeat = memo?.document?.text === text;
  const document = (isRepeat && memo.document) || parseModel(text);
  options.onParsed?.();
  // Without a way to share them out, every rank would read all the files.
  const obstacles =
    share && (document.findings.some(isError) ? document.findings : [share.plan(document) ?? []].flat());
  if (obstacles?.length)
    return { diagnostics: tidy(obstacles).map((each) => toDiagnostic(each, file, document.lines)), symbols: [] };
  if (!isRepeat) memo?.startOver(document);
  // An arena frees nothing until its end, so what a later reading computes anew is left to the garbage collector.
  const budget = new Budget(isRepeat ? undefined : arena, memo?.matrices);
  const facts = options.describesExpressions ? new FactSheet() : undefined;
  const evaluator = new Evaluator(document, data, budget, computeValue, memo, facts, share);
  const builder = new ModelBuilder(evaluator, new GivenValues({ param: params, data: given }, evaluator));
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
  if (problem) problem.written = limitsFinder(text, problem, [...Object.keys(params), ...Object.keys(given)]);
  const findings = tidy(gather());
  const diagnostics = findings.map((finding) => toDiagnostic(finding, file, document.lines));
  const outcome: ReturnType<typeof compileModel> = { diagnostics, symbols: builder.symbols };
  if (problem && !findings.some(isError)) outcome.problem = problem;
  if (facts) outcome.expressions = facts.all;
  return outcome;
}
