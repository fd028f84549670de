import * as vscode from "vscode";
import type { Diagnostic } from "../../solver/model/diagnostic";
import { toRange } from "../ranges";
import type { JobRequest } from "../workbench";

/** The live check, or a kind of job. Each replaces only its own diagnostics. */
type Origin = "check" | JobRequest["kind"];

const SEVERITIES = {
  error: vscode.DiagnosticSeverity.Error,
  warning: vscode.DiagnosticSeverity.Warning,
  info: vscode.DiagnosticSeverity.Information,
};

/** What the Problems view shows for each model. */
export class Problems implements vscode.Disposable {
  private readonly collection = vscode.languages.createDiagnosticCollection("admm");
  private readonly models = new Map<string, Map<Origin, readonly Diagnostic[]>>();

  set(uri: vscode.Uri, origin: Origin, diagnostics: readonly Diagnostic[]): void {
    const origins = this.models.get(uri.toString()) ?? new Map<Origin, readonly Diagnostic[]>();
    const before = origins.get(origin) ?? [];
    if (before === diagnostics || before.length + diagnostics.length === 0) return;
    this.models.set(uri.toString(), origins.set(origin, diagnostics));
    this.publish(uri);
  }

  /**
   * The check's diagnostics stay until the next check, so that they do not flicker as one types, but lose their fixes,
   * whose ranges may now be wrong.
   */
  outdateCheck(uri: vscode.Uri): void {
    const origins = this.models.get(uri.toString());
    origins?.set(
      "check",
      (origins.get("check") ?? []).map((diagnostic) => ({ ...diagnostic, fixes: undefined })),
    );
  }

  /** A run repeats what the check found, and that is shown once. */
  of(uri: vscode.Uri): Diagnostic[] {
    const all = [...(this.models.get(uri.toString())?.values() ?? [])].flat();
    const distinct = new Map(all.map((one) => [`${one.line} ${one.column} ${one.code} ${one.message}`, one]));
    return [...distinct.values()];
  }

  dispose(): void {
    this.collection.dispose();
  }

  private publish(uri: vscode.Uri): void {
    this.collection.set(uri, this.of(uri).map(converterFor(uri)));
  }
}

export function converterFor(uri: vscode.Uri): (diagnostic: Diagnostic) => vscode.Diagnostic {
  return (diagnostic) => {
    const shown = new vscode.Diagnostic(toRange(diagnostic), diagnostic.message, SEVERITIES[diagnostic.severity]);
    shown.source = "ADMM";
    shown.code = diagnostic.code;
    shown.relatedInformation = diagnostic.related?.map((place) => ({
      location: new vscode.Location(place.file === diagnostic.file ? uri : vscode.Uri.file(place.file), toRange(place)),
      message: place.message,
    }));
    return shown;
  };
}
