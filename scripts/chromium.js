const { existsSync } = require('node:fs');
const { delimiter, join } = require('node:path');

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];
const APPLICATIONS = [
  '/Applications/Chromium.app/Contents/MacOS/Chromium',
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
];

/** The browser for the tests, or undefined if there is none. */
function findChromium() {
  const { TIDEMARK_CHROMIUM, PATH = '' } = process.env;
  if (TIDEMARK_CHROMIUM) return existsSync(TIDEMARK_CHROMIUM) ? TIDEMARK_CHROMIUM : undefined;
  const onPath = NAMES.flatMap((name) => PATH.split(delimiter).map((folder) => join(folder, name)));
  return (
    [...onPath, ...APPLICATIONS].find(existsSync) ??
    [require('playwright-core').chromium.executablePath()].find(existsSync)
  );
}

module.exports = { findChromium };
