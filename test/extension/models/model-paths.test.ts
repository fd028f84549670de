import { expect, test, vi } from "vitest";

// The address library reads the platform as it loads.
const { URI } = await vi.hoisted(async () => {
  const real = Object.getOwnPropertyDescriptor(process, "platform")!;
  const { createRequire } = await import("node:module");
  Object.defineProperty(process, "platform", { value: "win32" });
  try {
    return createRequire(__filename)("vscode-uri");
  } finally {
    Object.defineProperty(process, "platform", real);
  }
});
const documents = vi.hoisted((): { uri: unknown; languageId: string }[] => []);

vi.mock("node:path", async (original) => ({ ...(await original<{ win32: object }>()).win32 }));
vi.mock("vscode", () => ({
  workspace: { textDocuments: documents, workspaceFolders: [{ uri: URI.file("c:\\work") }] },
}));

const { modelUri, pathOf } = await import("../../../extension/models/model-uri");
const { solverFileOf } = await import("../../../extension/models/run-request");

test.each([
  String.raw`\\server\share\plans\a.mps.gz`,
  String.raw`\\server\share\a b#1.admm`,
  String.raw`d:\plans\a.dat-s.gz`,
])("on Windows, the model %s keeps its path", (path) => {
  const uri = URI.parse(modelUri(URI.file(path)).toString());
  expect([pathOf(uri), solverFileOf(uri)]).toEqual([path, path]);
});

test("an untitled model gets its language's ending, in the workspace", () => {
  const uri = URI.parse("untitled:Untitled-1");
  documents.push({ uri, languageId: "sdpa" });
  expect(solverFileOf(uri)).toBe(String.raw`c:\work\Untitled-1.dat-s`);
});
