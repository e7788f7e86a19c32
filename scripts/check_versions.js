// Usage: npm run check:versions [-- --browser [JEST_ARGUMENT...]]
// Checks the pages' types and icons against the newest libraries that a Kibana may supply, or with
// --browser runs the browser tests on them. The oldest are in package.json, for `npm test`.
const { writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { ROOT, ensureInstalled, fail, run } = require('./checkout');
const { FOLDER, NEWEST, installNewest, newestPath } = require('./newest/libraries');

function checkTypes() {
  const typed = ['@elastic/eui', '@elastic/charts', '@types/react', '@types/react-dom'];
  const project = {
    extends: '../../tsconfig.json',
    compilerOptions: {
      paths: Object.fromEntries(
        typed.map((name) => [name.replace('@types/', ''), [`./node_modules/${name}`]]),
      ),
    },
    include: ['../../public', '../../typings'],
    exclude: ['../../**/*.test.ts', '../../**/*.test.tsx'],
  };
  writeFileSync(join(FOLDER, 'tsconfig.json'), JSON.stringify(project));
  const tsc = 'node_modules/typescript/bin/tsc';
  run(process.execPath, ['--max-old-space-size=4096', tsc, '-p', FOLDER]);
}

function checkIcons() {
  const { findMissingIcons, iconsOf } = require('./newest/icons');
  const missing = findMissingIcons({
    'the oldest EUI': iconsOf(join(ROOT, 'node_modules/@elastic/eui')),
    'the newest EUI': iconsOf(newestPath('@elastic/eui')),
  });
  missing.forEach((line) => console.error(line));
  return missing.length === 0;
}

/** @param {string[]} jestArguments */
async function testInBrowser(jestArguments) {
  const pages = await require('./newest/pages').buildNewestPages();
  const chosen = jestArguments.length > 0 ? jestArguments : ['test/browser'];
  run(process.execPath, ['scripts/test.js', ...chosen], {
    env: { ...process.env, TIDEMARK_TEST_PAGES: pages },
  });
}

async function main() {
  const [mode, ...rest] = process.argv.slice(2);
  if (mode && mode !== '--browser') throw new Error(`There is no option ${mode}, only --browser.`);
  ensureInstalled();
  installNewest();
  const libraries = Object.entries(NEWEST).map((library) => library.join(' '));
  console.log(`Checking the pages against ${libraries.join(', ')}`);
  if (mode) return testInBrowser(rest);
  const hasIcons = checkIcons();
  checkTypes();
  if (!hasIcons) process.exit(1);
  console.log('No errors');
}

main().catch(fail);
