// Usage: npm run bench [-- AREA [ARGUMENT...]]
const { readFileSync, readdirSync } = require('node:fs');
const { dirname, join } = require('node:path');
const { ROOT, ensureInstalled, fail, prepareThreads, run } = require('./checkout');

/** Lets a bundled file find what lies beside its source. @type {import('esbuild').Plugin} */
const keepDirname = {
  name: 'keep-dirname',
  setup(build) {
    build.onLoad({ filter: /\.ts$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replace(/\b__dirname\b/g, () =>
        JSON.stringify(dirname(path)),
      ),
      loader: 'ts',
    }));
  },
};

/** @param {string} area @param {string[]} args */
async function runBenchmark(area, args) {
  const outfile = join(ROOT, '.cache', 'bench', `${area}.js`);
  await require('esbuild').build({
    entryPoints: [join(ROOT, 'bench', `${area}.ts`)],
    outfile,
    bundle: true,
    platform: 'node',
    packages: 'external',
    supported: { 'dynamic-import': false },
    plugins: [keepDirname],
  });
  console.log(`\n== ${area}`);
  run(process.execPath, ['--expose-gc', outfile, ...args]);
}

async function main() {
  const [chosen, ...args] = process.argv.slice(2);
  const areas = readdirSync(join(ROOT, 'bench'))
    .filter((name) => /^[^.]+\.ts$/.test(name))
    .map((name) => name.slice(0, -'.ts'.length));
  if (chosen && !areas.includes(chosen)) {
    throw new Error(`There is no benchmark "${chosen}": choose from ${areas.join(', ')}.`);
  }
  ensureInstalled();
  prepareThreads();
  for (const area of chosen ? [chosen] : areas) await runBenchmark(area, args);
}

main().catch(fail);
