import type * as vscode from "vscode";
import { parseModel, type ModelDocument } from "../../solver/language/document";

/** Language features parse on the host's own thread. A longer text, which a program wrote, gets only live errors. */
const LONGEST_TEXT = 500_000;

const cache = new WeakMap<vscode.TextDocument, ModelDocument>();

export function parsed(document: vscode.TextDocument): ModelDocument {
  const whole = document.getText();
  const text = whole.length <= LONGEST_TEXT ? whole : "";
  const cached = cache.get(document);
  const model = cached?.text === text ? cached : parseModel(text);
  cache.set(document, model);
  return model;
}
