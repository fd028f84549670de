import { expect, it } from "vitest";
import { isSettingKey, parseSettingText, resolveSettings, settingFault } from "../../solver/model/settings";

it("lets a later layer win, key by key", () => {
  const settings = resolveSettings({ rho: 1, alpha: 2, finish: false }, { rho: 3, alpha: undefined }, undefined);
  expect(settings).toMatchObject({
    rho: 3,
    alpha: 2,
    finish: false,
    tolerance: 1e-6,
    max_iterations: 1e6,
    time_limit: 60,
  });
});

it.each([
  ["rho", "0", "rho must be a positive number or auto, not 0."],
  ["rho", "1e999", "rho must be a positive number or auto, not Infinity."],
  ["max_iterations", "2.5", "max_iterations must be a positive whole number, not 2.5."],
  ["tolerance", "1", "tolerance must be a positive number below 1, not 1."],
  ["finish", "1", "finish must be true or false, not 1."],
  [
    "method",
    "newton",
    "method must be auto, gauss_seidel, proximal, jacobi, back_substitution or random_order, not newton.",
  ],
  ["alpha", " 1e-2 ", undefined],
  ["finish", "false", undefined],
])("judges %s = %s", (key, text, fault) => {
  expect(settingFault(key, parseSettingText(text))).toBe(fault);
});

it("does not take an inherited property for a setting", () => {
  expect(["rho", "constructor", "__proto__"].map(isSettingKey)).toEqual([true, false, false]);
});
