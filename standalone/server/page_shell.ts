import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { LOGO_URL } from '../logo';

/** The scripts that the entry imports. Read each time, as the pages may be built anew. */
export async function firstChunksIn(publicDir: string | undefined): Promise<string[]> {
  if (!publicDir) return [];
  return readFile(join(publicDir, 'first_chunks.json'), 'utf8').then(JSON.parse, () => []);
}

const preload = (chunk: string) => `<link rel="modulepreload" href="/assets/${chunk}" />`;

/** The browser starts on the sheet of its own theme, until the script has read the user's choice. */
const styleSheet = (theme: string) =>
  `<link rel="stylesheet" data-theme="${theme}" href="/assets/${theme}.css" media="(prefers-color-scheme: ${theme})" />`;

/** The same document answers every page address; the browser's router does the rest. */
export const pageShell = (canWrite: boolean, firstChunks: string[]) => `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8" />
    <meta name="viewport" content="width=device-width, initial-scale=1" />
    <title>Tidemark</title>
    <link rel="icon" href="${LOGO_URL}" />
    <script type="module" src="/assets/main.js"></script>
    ${firstChunks.map(preload).join('')}
  </head>
  <body>
    <div id="root" data-can-write="${canWrite}"></div>
    <noscript>Tidemark's pages need JavaScript.</noscript>
    <!-- After Emotion's styles, which is the order that EUI expects. -->
    ${styleSheet('light')}${styleSheet('dark')}
  </body>
</html>
`;
