// How the standalone pages are bundled, so that a first visit fetches few and small files.
const { readFileSync } = require('node:fs');
const { join, posix } = require('node:path');
const { ROOT } = require('./checkout');

const ENTRY = 'standalone/browser/main.tsx';
const ICON_MAP = '@elastic/eui/lib/components/icon/icon_map';
const FOLDER = 'dist/public';

/** Nearly every page shows these. Any other icon is fetched when it is first shown. */
const COMMON_ICONS = `arrowDown arrowLeft arrowRight bellSlash calendar check cross documents download
  eyeClosed link list moon plusInCircle refresh search sortable sortDown sortRight sortUp sun
  timeRefresh visLine`;

/** @typedef {import('esbuild').Plugin} Plugin */

/** @param {string} source @param {string | RegExp} part @param {string} replacement */
function replaceInEui(source, part, replacement) {
  const changed = source.replace(part, replacement);
  if (changed === source) throw new Error('EUI has changed how it loads icons.');
  return changed;
}

/** EUI imports icons by a computed name. This spells the imports out, the common ones as static. */
function spellOutIcons(/** @type {string} */ source) {
  /** @type {Record<string, string>} */
  const files = require(ICON_MAP).typeToPathMap;
  const common = new Set(COMMON_ICONS.split(/\s+/).map((name) => files[name]));
  const cached = Object.keys(files).filter((name) => common.has(files[name]));
  const loaders = Object.keys(files)
    .filter((name) => !cached.includes(name))
    .map((name) => `${JSON.stringify(name)}: () => import('./assets/${files[name]}')`);
  const withCache = replaceInEui(source, 'var iconComponentCache = {', `$& ${cached.join()}`);
  return [
    ...cached.map((name) => `import { icon as ${name} } from './assets/${files[name]}';`),
    `const loaders = { ${loaders.join()} };`,
    replaceInEui(withCache, /import\([^)]*typeToPathMap\[iconType\]\)/, 'loaders[iconType]()'),
  ].join('\n');
}

/** @type {Plugin} */
const euiIcons = {
  name: 'eui-icons',
  setup(build) {
    build.onLoad({ filter: /es.components.icon.icon\.js$/ }, ({ path }) => ({
      contents: spellOutIcons(readFileSync(path, 'utf8')),
    }));
  },
};

/**
 * The chart themes are plain data, but come with all the code that works them out.
 * @type {Plugin}
 */
const chartThemes = {
  name: 'chart-themes',
  setup(build) {
    build.onResolve({ filter: /^@elastic\/.*_theme$/ }, ({ path }) => ({
      path,
      namespace: 'theme',
    }));
    build.onLoad({ filter: /./, namespace: 'theme' }, ({ path }) => ({
      contents: JSON.stringify(require(path)),
      loader: 'json',
    }));
  },
};

/**
 * esbuild cuts a chunk for each set of lazy files that share some code, though the entry has loaded
 * that code already. If each of them imports the entry, all that it needs stays in one chunk.
 * @type {Plugin}
 */
const oneFirstChunk = {
  name: 'one-first-chunk',
  setup(build) {
    build.onResolve({ filter: /^\./ }, async ({ kind, path, resolveDir }) => {
      if (kind !== 'dynamic-import') return undefined;
      const found = await build.resolve(path, { kind: 'import-statement', resolveDir });
      return { path: found.path, errors: found.errors, namespace: 'lazy' };
    });
    build.onLoad({ filter: /./, namespace: 'lazy' }, ({ path }) => ({
      contents: `import './${ENTRY}'; export * from ${JSON.stringify(path)};`,
      resolveDir: ROOT,
    }));
  },
};

/** @type {import('esbuild').BuildOptions} */
const PAGES_OPTIONS = {
  entryPoints: [ENTRY],
  outdir: FOLDER,
  chunkNames: 'chunks/[name]-[hash]',
  format: 'esm',
  target: 'es2022',
  splitting: true,
  minify: true,
  loader: { '.md': 'text' },
  plugins: [euiIcons, chartThemes, oneFirstChunk],
  // EUI's build for production, which has no prop types and shares its helpers.
  alias: { '@elastic/eui': '@elastic/eui/optimize/es' },
  define: { 'process.env.NODE_ENV': '"production"', global: 'globalThis' },
};

/** @param {string} theme */
const styleSheet = (theme) =>
  [`@elastic/eui/dist/eui_theme_${theme}.min.css`, `@elastic/charts/dist/theme_only_${theme}.css`]
    .map((name) => readFileSync(join(ROOT, 'node_modules', name), 'utf8'))
    .join('\n')
    .replace(/\/\*# sourceMappingURL=.*?\*\//g, '')
    // EUI's style sheet and its theme name the same font differently.
    .replaceAll('Inter UI', 'Inter');

/**
 * What the pages need besides their scripts: the style sheets, and the list of the entry's chunks,
 * which the page shell asks for at once.
 * @param {import('esbuild').Metafile} metafile
 * @returns {[string, string][]}
 */
function pageAssets({ outputs }) {
  const chunks = (outputs[`${FOLDER}/main.js`]?.imports ?? [])
    .filter(({ kind }) => kind === 'import-statement')
    .map(({ path }) => posix.relative(FOLDER, path));
  return [
    [`${FOLDER}/light.css`, styleSheet('light')],
    [`${FOLDER}/dark.css`, styleSheet('dark')],
    [`${FOLDER}/first_chunks.json`, JSON.stringify(chunks)],
  ];
}

module.exports = { PAGES_OPTIONS, pageAssets };
