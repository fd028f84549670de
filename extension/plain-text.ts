/** VS Code turns `[label](command:…)` in a notification into a link. An invisible joiner keeps it text. */
export function withoutLinks(text: string): string {
  return text.replaceAll("](", "]\u2060(");
}
