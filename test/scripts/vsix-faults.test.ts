import { expect, test } from "vitest";
import { vsixFaults } from "../../scripts/editor/vsix-faults";

const MANIFEST = Buffer.from(JSON.stringify({ main: "./dist/extension.js", icon: "extension/media/icon.png" }));
const SOUND = [
  "package.json",
  "dist/extension.js",
  "dist/worker.js",
  "dist/webview/panel.js",
  "extension/media/icon.png",
];

const archive = (files: string[]) => Object.fromEntries(files.map((file) => [`extension/${file}`, MANIFEST]));

test("a small package with only what runs is sound", () => {
  expect(vsixFaults(2_999_999, archive([...SOUND, "examples/lasso.admm"]))).toEqual([]);
});

test("a package of 3 MB is too large", () => {
  expect(vsixFaults(3_000_000, archive(SOUND))).toEqual([expect.stringContaining("must stay under")]);
});

test.each(["solver/index.ts", "dist/admm.js", "dist/worker.js.map", "extension/media/old.png"])(
  "%s is stray",
  (file) => {
    expect(vsixFaults(1, archive([...SOUND, file]))).toEqual([`${file} is not needed at run time.`]);
  },
);

test.each(SOUND.slice(1))("%s must be there", (file) => {
  expect(vsixFaults(1, archive(SOUND.filter((other) => other !== file)))).toEqual([`${file} is missing.`]);
});
