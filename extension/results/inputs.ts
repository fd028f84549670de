import { basename, dirname, relative, resolve } from "node:path";
import type * as vscode from "vscode";
import type { RunRequest } from "../../solver/run/request";
import { documentOf, fileUri, formatOf } from "../models/model-uri";
import { editorSettingsOf, readsFromDisk, solverFileOf, unsavedDocuments } from "../models/run-request";
import type { Inputs, Job } from "../workbench";
import { contentOfText, FileContents, UNKNOWN_CONTENT, type Content, type Role, type WatchedFile } from "./content";

/** Records what a job reads, and tells whether that is still what a run would read. */
export class InputTracker {
  private readonly files = new FileContents();
  private readonly texts = new WeakMap<vscode.TextDocument, Content & { version: number; role: Role }>();

  /** What is known of a request that has just been made. A model on disk is added by `withFiles`. */
  ofRequest(uri: vscode.Uri, { text }: RunRequest): Inputs {
    return { model: text === undefined ? undefined : this.modelOf(uri), data: {}, settings: settingsOf(uri) };
  }

  /** Adds the files that the solver has read since `readAt`. */
  async withFiles(inputs: Inputs, request: RunRequest, dataFiles: string[], readAt: number): Promise<Inputs> {
    const data = dataFiles.map(async (path): Promise<[string, string]> => {
      const text = request.unsaved?.[path];
      const content =
        text === undefined ? this.files.look({ path, role: "data" }, readAt) : contentOfText(text, "data");
      return [relative(dirname(request.file), path), (await content).digest];
    });
    const model = inputs.model ?? (await this.files.look({ path: request.file, role: "model" }, readAt));
    return { ...inputs, model, data: Object.fromEntries(await Promise.all(data)) };
  }

  /** Looks at the files of these jobs, and forgets all others if `areAll`. */
  async refresh(jobs: readonly Job[], areAll = false): Promise<void> {
    const files = [...new Map(jobs.flatMap(filesOf).map((file) => [`${file.role} ${file.path}`, file])).values()];
    if (areAll) this.files.forgetAllBut(files);
    await Promise.all(files.map((file) => this.files.look(file)));
  }

  /**
   * Why the job no longer describes its model, or nothing if it does. Editors count as they are now, and files as they
   * were last seen. Where a file has yet to be seen, the job stays as it is.
   */
  staleness({ uri, inputs, stale }: Job): string | undefined {
    if (!inputs) return stale;
    const unsaved = unsavedDocuments();
    const dataNow = (path: string): Content | undefined => {
      const document = unsaved.get(path);
      return document ? this.ofDocument(document, "data") : this.files.lastSeen({ path, role: "data" });
    };
    const parts: [name: string, then: string | undefined, now: string | undefined][] = [
      ["the model", inputs.model?.digest, this.modelOf(uri)?.digest],
      ...Object.entries(inputs.data).map(([path, digest]): (typeof parts)[number] => [
        basename(path),
        digest,
        dataNow(dataPath(uri, path))?.digest,
      ]),
      ["a setting of the editor", inputs.settings, settingsOf(uri)],
    ];
    const changed = parts.find(([, then, now]) => then && now && then !== now);
    if (changed) return `${changed[0]} has changed since this ran.`;
    return parts.every(([, , now]) => now) ? undefined : stale;
  }

  private modelOf(uri: vscode.Uri): Content | undefined {
    if (readsFromDisk(uri)) return this.files.lastSeen({ path: fileUri(uri).fsPath, role: "model" });
    const document = documentOf(uri);
    if (!document) return undefined;
    return formatOf(uri) ? this.ofDocument(document, "model") : UNKNOWN_CONTENT;
  }

  private ofDocument(document: vscode.TextDocument, role: Role): Content {
    const { version } = document;
    const known = this.texts.get(document);
    if (known?.version === version && known.role === role) return known;
    const content = { ...contentOfText(document.getText(), role), version, role };
    this.texts.set(document, content);
    return content;
  }
}

function settingsOf(uri: vscode.Uri): string {
  return JSON.stringify([formatOf(uri), editorSettingsOf(uri)]);
}

function dataPath(model: vscode.Uri, path: string): string {
  return resolve(dirname(solverFileOf(model)), path);
}

function filesOf({ uri, inputs }: Job): WatchedFile[] {
  const data = Object.keys(inputs?.data ?? {}).map((path): WatchedFile => ({
    path: dataPath(uri, path),
    role: "data",
  }));
  return readsFromDisk(uri) ? [{ path: fileUri(uri).fsPath, role: "model" }, ...data] : data;
}
