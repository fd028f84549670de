import { randomBytes } from "node:crypto";

/** The addresses that the webview gives to the panel's own files. */
interface PageAssets {
  script: string;
  styles: string;
  /** The webview's `cspSource`. */
  origin: string;
}

/** The page holds nothing from a model. Its policy lets one script run, and allows no inline style and no request. */
export function pageHtml({ script, styles, origin }: PageAssets): string {
  const nonce = randomBytes(18).toString("base64");
  const policy = [
    "default-src 'none'",
    `script-src 'nonce-${nonce}'`,
    // The toolkit tests the browser with a style element, and takes its nonce from the `csp-nonce` tag.
    `style-src ${origin} 'nonce-${nonce}'`,
    `font-src ${origin}`,
    "base-uri 'none'",
    "form-action 'none'",
  ].join("; ");
  return `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8" />
    <meta http-equiv="Content-Security-Policy" content="${policy}" />
    <meta property="csp-nonce" content="${nonce}" />
    <meta name="viewport" content="width=device-width, initial-scale=1" />
    <title>ADMM Workbench</title>
    <link rel="stylesheet" href="${styles}" />
  </head>
  <body>
    <script nonce="${nonce}" src="${script}"></script>
  </body>
</html>`;
}
