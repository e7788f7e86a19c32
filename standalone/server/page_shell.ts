const ICON = encodeURIComponent(
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32"><rect width="32" height="32" rx="7" fill="#0b64dd"/><path d="M5 19c3-5 6-5 9 0l3-11 3 13c2-4 5-4 7-2" fill="none" stroke="#fff" stroke-width="2.5" stroke-linecap="round" stroke-linejoin="round"/></svg>',
);

/** The same document answers every page address; the browser's router does the rest. */
export const pageShell = `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8" />
    <meta name="viewport" content="width=device-width, initial-scale=1" />
    <title>Tidemark</title>
    <link rel="icon" href="data:image/svg+xml,${ICON}" />
    <script type="module" src="/assets/main.js"></script>
  </head>
  <body>
    <div id="root"></div>
    <noscript>Tidemark's pages need JavaScript.</noscript>
  </body>
</html>
`;
