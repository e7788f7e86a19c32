const { basename } = require('node:path');
const { build } = require('esbuild');
const { ROOT } = require('../checkout');
const { manifestsIn, noticesFor } = require('../notices');
const { sharedLibraries } = require('./shared_libraries');

/** What the entry loads only when it is needed, by the name of its script. */
const LAZY = { pages: './kibana/mount', panels: './kibana/panels' };

/** @typedef {Map<string, string>} Files Text by path within the plugin's folder. */

/** @param {import('esbuild').BuildOptions} options */
async function bundle(options) {
  const { outputFiles, metafile } = await build({
    absWorkingDir: ROOT,
    bundle: true,
    logLevel: 'warning',
    outdir: 'build',
    ...options,
    metafile: true,
    write: false,
  });
  const scripts = outputFiles.map(({ path, text }) => ({ name: basename(path), text }));
  return { scripts, manifests: manifestsIn(metafile) };
}

/** @param {import('esbuild').BuildOptions} options */
const forBrowser = (options) =>
  bundle({
    target: 'es2022',
    minify: true,
    loader: { '.md': 'text' },
    define: { 'process.env.NODE_ENV': '"production"', global: 'globalThis' },
    plugins: [sharedLibraries],
    ...options,
  });

const bundleServer = () =>
  bundle({
    entryPoints: ['server/index.ts', 'server/thread.ts'],
    platform: 'node',
    target: 'node18.18',
    mainFields: ['module', 'main'],
    external: ['@kbn/*'],
  });

const bundlePages = () =>
  forBrowser({
    entryPoints: Object.entries(LAZY).map(([out, path]) => ({ out, in: `./public/${path}` })),
    chunkNames: '[name]-[hash]',
    format: 'esm',
    splitting: true,
  });

/**
 * The classic script that Kibana loads on every page. It evaluates nothing until Kibana asks for
 * it, and finds the pages under the address that Kibana gives.
 * @param {string} id
 */
async function bundleEntry(id) {
  const { scripts, manifests } = await forBrowser({
    entryPoints: ['public/index.ts'],
    format: 'iife',
    globalName: 'entry',
    external: Object.values(LAZY),
  });
  let code = scripts[0]?.text ?? '';
  for (const [name, path] of Object.entries(LAZY)) {
    const lazyImport = `import("${path}")`;
    if (!code.includes(lazyImport)) throw new Error(`The entry no longer imports ${path} lazily.`);
    code = code.replace(lazyImport, `import(__kbnPublicPath__.${id}+"${name}.js")`);
  }
  const loader = `()=>loaded??=(()=>{${code}return entry})()`;
  const text = `{let loaded;__kbnBundles__.define("plugin/${id}/public",${loader})}\n`;
  return { scripts: [{ name: `${id}.plugin.js`, text }], manifests };
}

/** @param {string} id @returns {Promise<Files>} */
async function bundlePlugin(id) {
  const [server, pages, entry] = await Promise.all([
    bundleServer(),
    bundlePages(),
    bundleEntry(id),
  ]);
  /** @type {Files} */
  const files = new Map(noticesFor([server, pages, entry].flatMap(({ manifests }) => manifests)));
  for (const { name, text } of server.scripts) files.set(`server/${name}`, text);
  for (const { name, text } of [...entry.scripts, ...pages.scripts]) {
    files.set(`target/public/${name}`, text);
  }
  return files;
}

module.exports = { bundlePlugin };
