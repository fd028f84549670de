import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { TestProject } from "vitest/node";
import { installPackagedExtension } from "./session";

declare module "vitest" {
  interface ProvidedContext {
    extensions: string;
  }
}

export default function setup(project: TestProject) {
  const folder = mkdtempSync(join(tmpdir(), "admm-extensions-"));
  project.provide("extensions", installPackagedExtension(folder));
  return () => rmSync(folder, { recursive: true, force: true });
}
