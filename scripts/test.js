// Usage: npm test [-- JEST_ARGUMENT...]. With arguments, only Jest runs.
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const { availableParallelism } = require('node:os');
const { ROOT, ensureBuilt, ensureInstalled, run } = require('./checkout');
const { findChromium } = require('./chromium');

const CHECKS = {
  ESLint: ['node_modules/eslint/bin/eslint.js', '--max-warnings=0', '.'],
  Imports: ['scripts/check_imports.js'],
  Prettier: ['node_modules/prettier/bin/prettier.cjs', '--check', '--log-level=warn', '.'],
  TypeScript: ['node_modules/typescript-7/bin/tsc', '-p', '.'],
};

/** @param {[string, string[]]} check */
async function passes([name, args]) {
  const [code] = await once(spawn(process.execPath, args, { cwd: ROOT, stdio: 'inherit' }), 'exit');
  console.log(`${name} ${code === 0 ? 'passed' : 'failed'}`);
  return code === 0;
}

async function main() {
  const jestArguments = process.argv.slice(2);
  ensureInstalled();
  ensureBuilt();
  const chromium = findChromium();
  if (jestArguments.length === 0) {
    if (!chromium) {
      console.error(
        'The browser tests need Chromium: install it (apt-get install chromium, or npx playwright-core install chromium), or point TIDEMARK_CHROMIUM at it.',
      );
      process.exit(1);
    }
    console.log(`Running ${Object.keys(CHECKS).join(', ')}`);
    const results = await Promise.all(Object.entries(CHECKS).map(passes));
    if (results.includes(false)) process.exit(1);
  }
  // Tests mostly wait for the one search node, which more than a few workers would swamp.
  const workers = `--maxWorkers=${Math.min(4, availableParallelism() + 1)}`;
  const choosesWorkers = jestArguments.some((flag) => /^(-[iw]|--runInBand|--maxW)/.test(flag));
  run(
    process.execPath,
    ['node_modules/jest/bin/jest.js', ...(choosesWorkers ? [] : [workers]), ...jestArguments],
    { env: { ...process.env, TIDEMARK_CHROMIUM: chromium } },
  );
}

void main();
