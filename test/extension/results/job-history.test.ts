import { expect, test } from "vitest";
import { JobHistory } from "../../../extension/results/job-history";

const ended = (uri: string, id: number, values = new Float64Array(1)) => ({
  uri,
  id,
  result: { kind: "solve", report: { variables: [{ values }] } } as never,
});

function idsAfter(jobs: { uri: string; id: number; result?: never }[]) {
  const history = new JobHistory<(typeof jobs)[number]>();
  for (const job of jobs) history.keep(job);
  return history.all().map(({ id }) => id);
}

const from = (first: number, last: number) => Array.from({ length: last - first + 1 }, (_, k) => first + k);

test("many solves of one model do not push out another's", () => {
  expect(idsAfter([ended("a", 0), ...from(1, 200).map((id) => ended("b", id))])).toEqual([0, ...from(185, 200)]);
});

test("a model's last sweep outlasts any number of solves, and of sweeps that came to nothing", () => {
  const sweep = (id, runs) => ({ uri: "a", id, result: { kind: "sweep", report: { runs } } as never });
  const later = from(2, 40).map((id) => (id % 2 ? ended("a", id) : sweep(id, [])));
  expect(idsAfter([sweep(0, [{}]), sweep(1, [{}]), ...later])).toEqual([1, ...from(26, 40)]);
});

test("many models are bounded too", () => {
  expect(idsAfter(from(1, 300).map((id) => ended(`model ${id}`, id)))).toEqual(from(201, 300));
});

test("large results push out old ones, but never a running job or the newest", () => {
  const [large, huge] = [100, 300].map((mebibytes) => new Float64Array(mebibytes * 2 ** 17));
  expect(idsAfter([{ uri: "a", id: 0 }, ...from(1, 4).map((id) => ended("b", id, large))])).toEqual([0, 3, 4]);
  expect(idsAfter([ended("a", 1), ended("a", 2, huge)])).toEqual([2]);
});
