import * as vscode from "vscode";
import type { SourceRange } from "../solver/model/diagnostic";

/** The solver counts lines and columns from 1, and VS Code from 0. */
export function toRange({ line, column, endLine, endColumn }: SourceRange): vscode.Range {
  return new vscode.Range(line - 1, column - 1, endLine - 1, endColumn - 1);
}
