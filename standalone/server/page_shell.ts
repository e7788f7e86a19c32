import { LOGO_URL } from '../logo';

/** The same document answers every page address; the browser's router does the rest. */
export const pageShell = (canWrite: boolean) => `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8" />
    <meta name="viewport" content="width=device-width, initial-scale=1" />
    <title>Tidemark</title>
    <link rel="icon" href="${LOGO_URL}" />
    <style>
      /* EUI's style sheet and its theme name the same font differently. */
      body :is(input, select, .euiDatePopoverButton)[class] { font-family: inherit; }
    </style>
    <script type="module" src="/assets/main.js"></script>
  </head>
  <body>
    <div id="root" data-can-write="${canWrite}"></div>
    <noscript>Tidemark's pages need JavaScript.</noscript>
  </body>
</html>
`;
