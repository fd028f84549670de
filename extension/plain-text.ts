/** VS Code turns `[label](command:…)` in a notification into a link. An invisible joiner keeps it text. */
export function withoutLinks(text: string): string {
  return text.replaceAll("](", "]\u2060(");
}

/** Markdown that reads as this very text. VS Code's own escaping leaves addresses live, and stops lines from wrapping. */
export function escapeMarkdown(text: string): string {
  return text.replace(/[!-/:-@[-`{-~]/g, "\\$&");
}
