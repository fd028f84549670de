import { MemberShare } from "../language/sharing/member-share";
import { NEEDED_FORM } from "../language/sharing/spread-families";
import { modelFormatOf } from "../formats/model-file";
import type { Arena } from "../linalg/heap";
import { type Diagnostic, FILE_START, hasErrors, type SourceRange } from "../model/diagnostic";
import { declaredVariables, type Problem, sizeOf } from "../model/problem";
import type { Ranks } from "../model/ranks";
import { resolveSettings, type Settings } from "../model/settings";
import { prepare, type ModelReading } from "../run/prepare";
import type { RunHooks, RunRequest } from "../run/request";
import { fingerprintOf } from "./fingerprint";

/** Every rank holds a few dense matrices of this order. */
export const MOST_BOUNDARY_ENTRIES = 8000;

/** Reads this rank's members. Either every rank gets a problem, or none does and all get the same errors. */
export function readPart(
  request: RunRequest,
  hooks: RunHooks,
  ranks: Ranks,
  arena: Arena,
): ModelReading & { share: MemberShare } {
  const started = performance.now();
  const share = new MemberShare(ranks);
  const refusal = refuseRequest(request);
  if (refusal) return { share, diagnostics: [refusal], settings: resolveSettings(), seconds: { read: 0, setup: 0 } };
  const prepared = prepare(request, { ...hooks, onRead: undefined }, { arena, share });
  const isWhole = share.finish();
  const dataFiles = ranks.collect(prepared.read?.dataFiles ?? []).flat();
  hooks.onRead?.([...new Set(dataFiles)]);
  const { problem, settings } = prepared;
  const errors = [
    ...prepared.diagnostics.filter(({ severity }) => severity === "error"),
    ...(problem && isWhole ? [...refuseSettings(problem, settings), ...refuseModel(problem, share)] : []),
  ];
  const outline = problem && outlineOf(problem, share);
  const isLikeFirst = ranks.broadcast(outline) === outline;
  const all = ranks.exchange({ errors, isRead: problem !== undefined, isLikeFirst, read: prepared.seconds.read });
  // The job has read its files when its slowest rank has.
  const read = all.reduce((longest, each) => Math.max(longest, each.read), 0);
  const seconds = { read, setup: Math.max(0, (performance.now() - started) / 1000 - read) };
  // One rank's errors say enough, since a missing folder would give as many as there are ranks.
  const [first] = all.filter((each) => hasErrors(each.errors)).sort((a, b) => a.errors[0].line - b.errors[0].line);
  const failed = (diagnostics: Diagnostic[]): ReturnType<typeof readPart> => ({
    ...prepared,
    share,
    problem: undefined,
    diagnostics,
  });
  if (first) return failed(first.errors);
  if (!all.every(({ isRead }) => isRead)) return failed([]);
  const unlike = all.findIndex((each) => !each.isLikeFirst);
  if (unlike < 0) return { ...prepared, seconds, share };
  const message = `Ranks 0 and ${unlike} disagree on the shared variables or constraints. Check that every machine has the same copy of the files that are not in a family.`;
  return failed([notDistributable(request.file, message)]);
}

function notDistributable(file: string, message: string, range: SourceRange = FILE_START): Diagnostic {
  return { severity: "error", code: "not-distributable", message, file, ...range };
}

function refuseRequest({ file, data = {} }: RunRequest): Diagnostic | undefined {
  if ((modelFormatOf(file) ?? "admm") !== "admm")
    return notDistributable(file, `Only a .admm model can be solved with --mpi. ${NEEDED_FORM}`);
  const member = Object.keys(data).find((name) => name.includes("{"));
  if (member === undefined) return undefined;
  return notDistributable(file, `With --mpi, --data replaces a whole family, and not the one member ${member}.`);
}

function refuseSettings({ file, optionRanges }: Problem, settings: Settings): Diagnostic[] {
  const refusal = (key: "method" | "alpha" | "gaps", reason: string): Diagnostic[] => {
    const message = `With --mpi, ${key} = ${settings[key]} ${reason}.`;
    return [{ ...notDistributable(file, message, optionRanges[key]), code: "bad-setting" }];
  };
  const { method, rho, alpha, gaps } = settings;
  if (gaps) return refusal("gaps", "is not available");
  if (method === "auto") return alpha === "auto" ? [] : refusal("alpha", "needs method = gauss_seidel or jacobi");
  if (method !== "gauss_seidel" && method !== "jacobi")
    return refusal("method", "is not available. Use auto, gauss_seidel or jacobi");
  return rho === "auto" || alpha === "auto" ? refusal("method", "needs rho and alpha as numbers") : [];
}

function refuseModel(problem: Problem, share: MemberShare): Diagnostic[] {
  const { file, variables } = problem;
  if (share.memberCount === 0) return [notDistributable(file, `The model's families are empty. ${NEEDED_FORM}`)];
  const ties = problem.constraints.filter(({ range }) => share.roleAt(range) === "summed");
  const curved = ties.find(({ parts }) => parts.some(({ variable }) => variables[variable].definition));
  if (curved) {
    const message = `${curved.name} sums over all members, so it must be linear. Give each function a variable, as in f(x{k}) <= t{k}, and use that here.`;
    return [notDistributable(file, message, curved.range)];
  }
  const boundary = [...declaredVariables(problem).filter(({ range }) => share.roleAt(range) === "shared"), ...ties];
  const size = boundary.reduce((total, { shape }) => total + sizeOf(shape), 0);
  if (size <= MOST_BOUNDARY_ENTRIES) return [];
  const largest = boundary.reduce((a, b) => (sizeOf(b.shape) > sizeOf(a.shape) ? b : a));
  const message = `The shared variables and the constraints that sum over members have ${size} entries, and --mpi takes at most ${MOST_BOUNDARY_ENTRIES}. The largest is ${largest.name}.`;
  return [{ ...notDistributable(file, message, largest.range), code: "limit-exceeded" }];
}

/** What must be the same on all ranks for their reductions to fit. */
function outlineOf(problem: Problem, share: MemberShare): string {
  const common = [...declaredVariables(problem), ...problem.constraints].filter(
    ({ range }) => share.roleAt(range) !== "own",
  );
  return fingerprintOf(common.map(({ name, shape, lower, upper }) => [name, sizeOf(shape), lower, upper]));
}
