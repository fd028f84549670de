import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import manifest from "../../package.json";
import { configuration } from "../../scripts/editor/configuration";

const { contributes } = manifest;

test("the manifest's settings are the solver's (run `npm run manifest` after changing one)", () => {
  expect(contributes.configuration).toEqual(configuration());
});

test("a setting's schema says what the solver accepts", () => {
  expect(configuration()[1].properties).toMatchObject({
    "admm.method": {
      type: "string",
      enum: ["auto", "gauss_seidel", "proximal", "jacobi", "back_substitution", "random_order"],
      default: "auto",
    },
    "admm.tolerance": { type: "number", exclusiveMinimum: 0, exclusiveMaximum: 1, default: 1e-6 },
    "admm.threads": { anyOf: [{ type: "integer", exclusiveMinimum: 0 }, { enum: ["auto"] }] },
    "admm.finish": { type: "boolean", default: true },
  });
});

test("menus, keys and the walkthrough use only declared commands", () => {
  const { menus, keybindings, walkthroughs } = contributes;
  const used = JSON.stringify([menus, keybindings, walkthroughs]).matchAll(/command(?:":"|:)(admm\.\w+)/gi);
  const declared = contributes.commands.map(({ command }) => command);
  expect(declared).toEqual(expect.arrayContaining([...used].map((match) => match[1])));
});

test("the manual lists every command", () => {
  const manual = readFileSync("docs/editor.md", "utf8");
  expect(contributes.commands.filter(({ command }) => !manual.includes(`\`${command}\``))).toEqual([]);
});
