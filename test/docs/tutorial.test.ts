import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import manifest from "../../package.json";

const read = (file) => readFileSync(file, "utf8").replaceAll("\r\n", "\n");
const blocksOf = (text) => [...text.matchAll(/^```\w+\n(.*?)^```/gms)].map(([, block]) => block);
const tutorial = read("docs/tutorial.md");

it("the walkthrough has the tutorial's steps, and its code", () => {
  const { steps } = manifest.contributes.walkthroughs[0];
  expect(steps.map(({ title }) => title)).toEqual([...tutorial.matchAll(/^## (.*)/gm)].map(([, title]) => title));
  expect(steps.flatMap(({ media }) => blocksOf(read(media.markdown)))).toEqual(blocksOf(tutorial));
});

it("the tutorial's table and model are those of the first example", () => {
  const [table, model] = blocksOf(tutorial);
  expect(read("examples/data/plants.csv")).toBe(table);
  expect(read("examples/first-order.admm")).toContain(model);
});
