import { mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { serialize } from "node:v8";
import { afterEach, beforeEach, expect, it } from "vitest";
import { JobStore } from "../../../extension/results/job-store";
import { constraint, report, solveJob, variable } from "../panel/support";

let folder;
beforeEach(() => void (folder = mkdtempSync(join(tmpdir(), "admm-store-"))));
afterEach(() => rmSync(folder, { recursive: true }));
const files = () =>
  readdirSync(folder, { recursive: true })
    .map((name) => join(folder, name))
    .filter((path) => statSync(path).isFile());
const ids = async (model) => (await new JobStore(folder).load(model)).map(({ id }) => id);

it("keeps each model's jobs whole, with their inputs and a sweep's duals", async () => {
  const runs = [{ value: 1, report: report({ constraints: [constraint("c", [[0, 2.5, 0]])] }) }];
  const inputs = { model: { digest: "m" }, data: { "a.csv": "d" }, settings: "s" };
  const jobs = [
    { ...solveJob(9, { variables: [variable("x", [1, -0.5])] }), inputs },
    { ...solveJob(10), result: { kind: "sweep", report: { name: "rho", runs, diagnostics: [] } } },
  ];
  const store = new JobStore(folder);
  await store.save("a", [...jobs, { ...solveJob(11), result: undefined }]);
  await store.save("b", [solveJob(12)]);
  expect(await new JobStore(folder).load("a")).toEqual(jobs);
  expect([await ids("b"), await ids("c")]).toEqual([[12], []]);
});

it("deletes the jobs that have been forgotten", async () => {
  const store = new JobStore(folder);
  await store.save("a", [solveJob(1), solveJob(2)]);
  await store.save("a", [solveJob(2), solveJob(3)]);
  expect(await ids("a")).toEqual([2, 3]);
  await store.save("a", []);
  expect(files()).toEqual([]);
});

it("says so where a result was too large to keep", async () => {
  const store = new JobStore(folder, { models: 9, bytes: 10_000 });
  await store.save("a", [solveJob(1, { variables: [variable("x", new Float64Array(2000))] })]);
  expect(await store.load("a")).toMatchObject([{ result: { message: expect.stringContaining("too large") } }]);
});

it("bounds what earlier windows have left", async () => {
  for (const model of "abcdef") await new JobStore(folder, { models: 2, bytes: 1e6 }).save(model, [solveJob(1)]);
  expect(files()).toHaveLength(3);
  expect(await ids("f")).toEqual([1]);
});

it("skips a damaged file", async () => {
  await new JobStore(folder).save("a", [solveJob(1), solveJob(2)]);
  writeFileSync(files()[0], "half a fi");
  expect(await ids("a")).toHaveLength(1);
});

it("opens what version 0.1.0 stored, and carries it over", async () => {
  const job = { ...solveJob(-2, { variables: [variable("x", [7])] }), ordinal: 5, freshness: "restored" };
  writeFileSync(join(folder, "panel-jobs-1.bin"), serialize({ model: "a", jobs: [job] }));
  const store = new JobStore(folder);
  expect(await ids("b")).toEqual([]);
  await store.save("a", await store.load("a"));
  expect(await store.load("a")).toMatchObject([{ ordinal: 5, result: job.result }]);
  expect(files()).toHaveLength(1);
});
