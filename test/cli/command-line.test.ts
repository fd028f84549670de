import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { version } from "../../package.json";
import { analyze, check, solve, sweep } from "../../solver";
import { runCommandLine } from "../../solver/cli/command-line";
import { scratchFolder } from "../formats/scratch";

const { folder, write } = scratchFolder();

function admm(argv: string[], isTTY = false) {
  const run = { out: "", err: "", code: NaN };
  const [stdout, stderr] = (["out", "err"] as const).map((name) => ({
    write: (text: string) => (run[name] += text),
    isTTY,
  }));
  run.code = runCommandLine(argv, { stdout, stderr });
  return run;
}

function json(...argv: string[]) {
  const { out, err, code } = admm([...argv, "--json"]);
  expect(err).toBe("");
  return { code, result: JSON.parse(out) };
}

const near = (value: number) => expect.closeTo(value, 4);
const withoutTimes = (result: unknown) =>
  JSON.parse(JSON.stringify(result, (key, value) => (key === "seconds" ? undefined : value)));

// The optimum of (x − 3)² + p·|x| is x = max(0, 3 − p/2).
const SHRINK = write(
  "shrink.admm",
  "param p = 2\nvar x\nvar r\nminimize r^2 + p * abs(x)\nsubject to\n  fit: x + r == 3\n",
);
const BROKEN = write("broken.admm", "var x\nminimize norm1(y)\n");
const ODD_NAMES = write(
  "names.mps",
  "ROWS\n N c\n E 9\n E __proto__\n E 1\nCOLUMNS\n 20 9 1\n =1+1 __proto__ 1\n 3 1 1\n \x9b2J c 1\nRHS\n 9 5 1 7\nENDATA",
);

describe("solve", () => {
  test("gives the fixed fields", () => {
    expect(json("solve", SHRINK, "--param", "p=4", "--set", "tolerance=1e-8")).toMatchObject({
      code: 0,
      result: {
        formatVersion: 1,
        status: "solved",
        objective: near(8),
        iterations: expect.any(Number),
        seconds: { read: expect.any(Number), setup: expect.any(Number), solve: expect.any(Number) },
        variables: { x: near(1), r: near(2) },
        duals: { fit: near(4) },
        diagnostics: [],
      },
    });
  });

  test("gives a matrix as its rows", () => {
    const model = write("matrix.admm", "var X[2, 3]\nminimize sum_squares(X - [1, 2, 3; 4, 5, 6])");
    expect(json("solve", model).result.variables.X).toEqual([[1, 2, 3].map(near), [4, 5, 6].map(near)]);
  });

  test("keeps declaration order and odd names", () => {
    const { out } = admm(["solve", ODD_NAMES, "--json"]);
    const keys = [...out.slice(out.indexOf('"variables"'), out.indexOf('"reducedCosts"')).matchAll(/^ {4}"(.*)":/gm)];
    expect(keys.map((match) => match[1])).toEqual(["20", "=1+1", "3", "\x9b2J", "9", "__proto__", "1"]);
    expect(Object.hasOwn(solve(ODD_NAMES).duals, "__proto__")).toBe(true);
    expect(admm(["solve", ODD_NAMES]).out).not.toContain("\x9b");
  });

  test("exits with 1 at a limit, and puts the violation on its line", () => {
    const { out, code } = admm(["solve", SHRINK, "--set", "method=gauss_seidel", "--set", "max_iterations=1"]);
    expect(code).toBe(1);
    expect(out).toContain(`${SHRINK}:6:3: error: `);
    expect(out).toContain("Not solved");
  });

  test("gives the gaps only on request", () => {
    expect(json("solve", SHRINK).result.gaps).toBeUndefined();
    expect(json("solve", SHRINK, "--set", "gaps=true").result.gaps).toHaveLength(3);
  });

  test("shows progress only on a terminal, and wipes it", () => {
    vi.stubEnv("TERM", "xterm");
    expect(admm(["solve", SHRINK]).err).toBe("");
    const { err, out } = admm(["solve", SHRINK], true);
    expect([err.includes("Reading"), err.endsWith("\r\x1b[K")]).toEqual([true, true]);
    expect(out).toMatch(/^Solved in .*\n {2}objective +[45]/);
    vi.unstubAllEnvs();
  });
});

describe("the other commands", () => {
  test("check", () => {
    expect(json("check", SHRINK)).toEqual({
      code: 0,
      result: { formatVersion: 1, status: "valid", size: { variables: 2, rows: 1 }, diagnostics: [] },
    });
    expect(admm(["check", BROKEN])).toMatchObject({ code: 2, out: expect.stringContaining(`${BROKEN}:2:16: error: `) });
  });

  test("analyze", () => {
    const { code, result } = json("analyze", SHRINK);
    expect([code, Object.keys(result.assumptions).join(""), result.constants.normE]).toEqual([
      0,
      "abcdefg",
      near(Math.SQRT2),
    ]);
    expect(admm(["analyze", SHRINK]).out).toMatch(/Assumption A\n {2}\(a\)[^]*recommended/);
  });

  test.each([
    [
      ["--values", "8, 4,0"],
      [8, 4, 0],
    ],
    [
      ["--from", "0", "--to", "0.4", "--steps", "5"],
      [0, 0.1, 0.2, 0.3, 0.4],
    ],
    [
      ["--from", "100", "--to", "0.1", "--steps", "4", "--log"],
      [100, 10, 1, 0.1],
    ],
  ])("sweep %j", (flags, values) => {
    const runs = values.map((value) => ({ value, result: { variables: { x: near(Math.max(0, 3 - value / 2)) } } }));
    expect(json("sweep", SHRINK, "p", ...flags)).toMatchObject({
      code: 0,
      result: { status: "solved", name: "p", runs },
    });
  });

  test("a sweep with an unsolved run exits with 1 and says which", () => {
    const { code, out } = admm([
      "sweep",
      SHRINK,
      "max_iterations",
      "--values",
      "1,10000",
      "--set",
      "method=gauss_seidel",
    ]);
    expect(code).toBe(1);
    expect(out).toMatch(/error: With max_iterations = 1: [^]*Solved 1 of 2 runs/);
  });

  test("--version and --help", () => {
    expect(admm(["--version"])).toEqual({ code: 0, out: `${version}\n`, err: "" });
    expect(admm(["sweep", "--help"])).toMatchObject({
      code: 0,
      out: expect.stringMatching(/--steps[^]*time_limit=60/),
    });
    expect(json("--version").result.text).toBe(version);
  });
});

test("the library gives the same results", () => {
  const pairs = [
    [solve(SHRINK, { params: { p: 7 } }), json("solve", SHRINK, "--param", "p=7")],
    [solve(BROKEN), json("solve", BROKEN)],
    [analyze(SHRINK, { settings: { rho: 2 } }), json("analyze", SHRINK, "--set", "rho=2")],
    [check(ODD_NAMES), json("check", ODD_NAMES)],
    [sweep(SHRINK, "p", [1, 2]), json("sweep", SHRINK, "p", "--values", "1,2")],
  ] as const;
  for (const [fromLibrary, { result }] of pairs) expect(withoutTimes(fromLibrary)).toEqual(withoutTimes(result));
});

test("the library can follow and cancel a run", () => {
  const stages: string[] = [];
  const result = solve(SHRINK, {
    settings: { method: "jacobi" },
    onProgress: ({ stage }) => stages.push(stage),
    isCancelled: () => true,
  });
  expect([result.status, stages[0]]).toEqual(["cancelled", "Reading"]);
});

test.each([
  [[], /Name a command/],
  [["slove", SHRINK], /Did you mean solve/],
  [["solve"], /Missing required argument/],
  [["solve", SHRINK, "extra"], /Too many arguments/],
  [["solve", SHRINK, "--fast"], /--fast/],
  [["solve", SHRINK, "--set"], /--set/],
  [["solve", SHRINK, "--set", "rho"], /name=value/],
  [["solve", SHRINK, "--set", "rho=-1"], /rho must be/],
  [["solve", SHRINK, "--set", "__proto__=1"], /no setting/],
  [["solve", SHRINK, "--param", "p="], /finite number/],
  [["solve", SHRINK, "--param", "p=1e999"], /finite number/],
  [["solve", SHRINK, "--param", "__proto__=1"], /no param/],
  [["solve", SHRINK, "--out", join(SHRINK, "out")], /not a folder/],
  [["analyze", join(folder, "none.admm")], /no such file/],
  [["sweep", SHRINK, "p"], /either a list/],
  [["sweep", SHRINK, "p", "--values", "1", "--log"], /either a list/],
  [["sweep", SHRINK, "p", "--from", "-1", "--to", "1", "--log"], /above zero/],
  [["sweep", SHRINK, "p", "--from", "0", "--to", "1", "--steps", "1e9"], /number of steps/],
  [["sweep", SHRINK, "q", "--values", "1"], /neither a param/],
])("bad usage %# exits with 2, in words or as JSON", (argv, reason) => {
  const { code, out, err } = admm(argv);
  expect([code, out + err]).toEqual([2, expect.stringMatching(reason)]);
  const diagnostics = [{ severity: "error", message: expect.stringMatching(reason), line: 1, column: 1 }];
  expect(json(...argv)).toMatchObject({ code: 2, result: { formatVersion: 1, status: "invalid", diagnostics } });
});

describe("--out", () => {
  test("a folder gets the solution and the history, and the JSON is what was printed", () => {
    const out = join(folder, "new", "run");
    const { result } = json("solve", SHRINK, "--out", out);
    expect(readdirSync(out).sort()).toEqual(["history.csv", "history.json", "solution.csv", "solution.json"]);
    expect(JSON.parse(readFileSync(join(out, "solution.json"), "utf8"))).toEqual(result);
  });

  test("a file gets one table", () => {
    const out = join(folder, "path.CSV");
    expect(admm(["sweep", SHRINK, "p", "--values", "8,10", "--out", out]).out).toContain(`Wrote ${out}`);
    expect(readFileSync(out, "utf8")).toMatch(
      /^p,status,objective,iterations,seconds,x,r\n8,solved,.*\n10,solved,.*\n$/,
    );
  });

  test("bad input writes nothing", () => {
    expect([admm(["solve", BROKEN, "--out", join(folder, "never")]).code, existsSync(join(folder, "never"))]).toEqual([
      2,
      false,
    ]);
  });

  test("if one file cannot be written none is, and the result is still printed", () => {
    write("blocked/history.json/in-the-way", "");
    const { code, result } = json("solve", SHRINK, "--out", join(folder, "blocked"));
    expect([code, result.status, result.diagnostics[0].code]).toEqual([2, "solved", "export-failed"]);
    expect(readdirSync(join(folder, "blocked"))).toEqual(["history.json"]);
  });
});
