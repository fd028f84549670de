import { expect, it } from "vitest";
import { settingEdits } from "../../../solver/language/service/setting-edits";
import { applyEdits, problemOf } from "../helpers";

const SETTINGS = { alpha: 1e-7, method: "proximal" } as const;

it.each([
  ["var x", "var x\n\noptions\n  alpha = 1e-7\n  method = proximal\n"],
  ["var x # options\r\n", "var x # options\r\n\r\noptions\r\n  alpha = 1e-7\r\n  method = proximal\r\n"],
  ["var x\noptions # tuned", "var x\noptions # tuned\n  alpha = 1e-7\n  method = proximal"],
  [
    "var x\noptions\n\talpha = 2 *\n 3 # mine\n# end\n",
    "var x\noptions\n\talpha = 1e-7 # mine\n\tmethod = proximal\n# end\n",
  ],
  ["options\n  rho = 1\nvar x", "options\n  rho = 1\n  alpha = 1e-7\n  method = proximal\nvar x"],
  [
    "param alpha = 1\nvar x\noptions\n  method =\n  alpha = (",
    "param alpha = 1\nvar x\noptions\n  method = proximal\n  alpha = 1e-7",
  ],
  ["var x\noptions alpha = 1", "var x\noptions alpha = 1e-7\n  method = proximal"],
])("writes settings into %j", (text, expected) => {
  const edited = applyEdits(text, settingEdits(text, SETTINGS));
  expect(edited).toBe(expected);
  expect(problemOf(edited).options).toMatchObject(SETTINGS);
});
