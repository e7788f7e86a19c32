// Usage: node scripts/build.js [main] [serve] [load] [detect] [thread] [pages]
const fs = require('node:fs');
const { wrap } = require('node:module');
const { dirname, join, relative } = require('node:path');
const { setFlagsFromString } = require('node:v8');
const { Script } = require('node:vm');
const { COMMANDS, PARTS, ROOT, changedAt, ensureInstalled, fail, recordOf } = require('./checkout');
const { manifestsIn } = require('./notices');
const { PAGES_OPTIONS, pageAssets } = require('./pages_bundle');

const POM = 'standalone/search_node/pom.xml';
const ALWAYS_READ = [
  'package-lock.json',
  'tsconfig.json',
  'scripts/build.js',
  'scripts/pages_bundle.js',
];

/** @typedef {import('esbuild').BuildOptions} BuildOptions */

/** @param {string} name @returns {BuildOptions} */
const commandLine = (name) => ({
  entryPoints: [name === 'thread' ? 'server/thread.ts' : `standalone/cli/${name}.ts`],
  outdir: 'dist',
  platform: 'node',
  target: 'node20',
  mainFields: ['module', 'main'],
  // Less to read at each start, while stack traces keep their names.
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 200,
  // A field that starts as undefined costs V8 a check at every read, which slows the model by 8%.
  ...(['detect', 'thread'].includes(name) && {
    tsconfigRaw: { compilerOptions: { useDefineForClassFields: false } },
  }),
  supported: { 'dynamic-import': false },
  external: name === 'main' ? COMMANDS.map((command) => `./${command}`) : [],
});

/**
 * What a part needs besides its bundle.
 * @param {string} part
 * @param {import('esbuild').Metafile} metafile
 * @returns {[string, string][]}
 */
function assetsOf(part, metafile) {
  if (part === 'pages') return pageAssets(metafile);
  return part === 'main' ? [['dist/pom.xml', fs.readFileSync(join(ROOT, POM), 'utf8')]] : [];
}

/**
 * The bytecode of a whole bundle, for `standalone/cli/code_cache.ts`.
 * @param {string} path
 * @param {string} source
 * @returns {[string, Buffer]}
 */
function codeCacheOf(path, source) {
  setFlagsFromString('--no-lazy');
  const script = new Script(wrap(source));
  setFlagsFromString('--lazy');
  const node = `${process.version}-${process.platform}-${process.arch}`;
  return [`${path}.${node}.cache`, script.createCachedData()];
}

/** Another process may be reading the file. @param {string} path @param {string | Buffer} content */
function replaceFile(path, content) {
  const target = join(ROOT, path);
  fs.mkdirSync(dirname(target), { recursive: true });
  fs.writeFileSync(`${target}.${process.pid}`, content);
  fs.renameSync(`${target}.${process.pid}`, target);
}

/** @param {Map<string, unknown>} outputs */
function removeOldChunks(outputs) {
  const folder = join('dist', 'public', 'chunks');
  if (!fs.existsSync(join(ROOT, folder))) return;
  for (const name of fs.readdirSync(join(ROOT, folder))) {
    const isOld = name.endsWith('.js') && !outputs.has(join(folder, name));
    if (isOld) fs.rmSync(join(ROOT, folder, name), { force: true });
  }
}

/** @param {string} part */
async function buildPart(part) {
  const startedAt = Date.now();
  const { outputFiles, metafile } = await require('esbuild').build({
    ...(part === 'pages' ? PAGES_OPTIONS : commandLine(part)),
    absWorkingDir: ROOT,
    bundle: true,
    logLevel: 'warning',
    metafile: true,
    write: false,
  });
  /** @type {Map<string, string | Buffer>} */
  const outputs = new Map(assetsOf(part, metafile));
  for (const { path, text } of outputFiles) {
    outputs.set(relative(ROOT, path), text);
    if (part === 'detect') outputs.set(...codeCacheOf(relative(ROOT, path), text));
  }
  for (const [path, content] of outputs) replaceFile(path, content);
  if (part === 'pages') removeOldChunks(outputs);

  const sources = Object.keys(metafile.inputs).filter(
    (path) => !/node_modules|^(lazy|theme):/.test(path),
  );
  const times = [...sources, ...manifestsIn(metafile), ...ALWAYS_READ, POM].map((path) => {
    // A file saved during the build may have been read before that.
    const time = changedAt(path);
    return [path, time > startedAt && time <= Date.now() ? -1 : time];
  });
  const entries = [...outputs.keys()].filter((path) => !path.includes('chunks'));
  const record = [...times, ...entries.map((path) => [path, changedAt(path)])];
  replaceFile(recordOf(part), JSON.stringify(Object.fromEntries(record)));
}

/** @param {string[]} parts */
async function build(parts) {
  const unknown = parts.find((part) => !PARTS.includes(part));
  if (unknown) throw new Error(`There is no part "${unknown}": choose from ${PARTS.join(', ')}.`);
  ensureInstalled();
  console.error(`Building ${parts.join(', ')}`);
  await Promise.all(parts.map(buildPart));
}

build(process.argv.length > 2 ? process.argv.slice(2) : PARTS).catch(fail);
