const MAXIMUM_BYTES = 3_000_000;
const ROOT = "extension/";

/** What belongs in the package besides the files that the manifest names. */
const EXPECTED = [
  /^(package\.json|readme\.md|LICENSE\.txt)$/,
  /^dist\/(worker\.js|THIRD-PARTY-NOTICES\.txt)$/,
  /^dist\/webview\/[\w.-]+\.(js|css|ttf)$/,
  /^examples\//,
];

/** Everything that is wrong with a .vsix of this size and these files, a sentence each. */
export function vsixFaults(bytes: number, archive: Record<string, Uint8Array>): string[] {
  const files = Object.keys(archive).flatMap((path) => (path.startsWith(ROOT) ? [path.slice(ROOT.length)] : []));
  const manifest = Buffer.from(archive[`${ROOT}package.json`]).toString();
  const named = [...manifest.matchAll(/"(?:\.\/)?(extension\/[^"]+|dist\/extension\.js)"/g)].map((match) => match[1]);
  const missing = [...named, "dist/worker.js", "dist/webview/panel.js"].filter((file) => !files.includes(file));
  const stray = files.filter((file) => !named.includes(file) && !EXPECTED.some((pattern) => pattern.test(file)));
  return [
    ...(bytes < MAXIMUM_BYTES ? [] : [`It takes ${bytes} bytes, and must stay under ${MAXIMUM_BYTES}.`]),
    ...missing.map((file) => `${file} is missing.`),
    ...stray.map((file) => `${file} is not needed at run time.`),
  ];
}
