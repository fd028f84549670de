import { expect, test } from "vitest";
import { solve } from "../../solver";
import { scratchFolder } from "../formats/scratch";

const { write } = scratchFolder();
const saved = Buffer.from(
  "Maximize\r\n Köln + 2 Käln + Zürich\r\nSubject To\r\n c: Köln + Käln + Zürich <= 3\r\nEnd\r\n",
  "latin1",
);
const file = write("cities.lp", saved);
const shown = saved.toString("utf8");

test("a Windows-1252 file that an editor took for UTF-8 is solved as the command solves it", () => {
  const { status, variables, diagnostics } = solve(file, { text: shown });
  expect([status, Object.keys(variables)]).toEqual(["solved", ["Köln", "Käln", "Zürich"]]);
  expect(diagnostics.map(({ code }) => code)).toEqual(["guessed-encoding"]);
});

test("after an edit, a word gets its letters back unless two words were garbled alike", () => {
  const edited = shown.replace("<= 3", "<= 4");
  expect(solve(file, { text: edited }).diagnostics[0].message).toMatch(/encoding/);
  expect(solve(file, { text: edited.replace(/(2 )?K.ln \+ /g, "") }).variables).toEqual({
    Zürich: expect.closeTo(4, 4),
  });
});
