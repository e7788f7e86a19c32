const { createHash } = require('node:crypto');
const { createWriteStream, mkdirSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { pipeline } = require('node:stream/promises');
const { ZipFile } = require('yazl');
const { ROOT } = require('../checkout');
const { bundlePlugin } = require('./bundles');

/** The installer applies each entry's mode. A fixed date makes equal sources give equal zips. */
const ENTRY = { mode: 0o100644, mtime: new Date(2000, 0, 1), forceDosTimestamp: true };

/** @param {string} name */
const readJson = (name) => JSON.parse(readFileSync(join(ROOT, name), 'utf8'));

/** Browsers keep bundles for a year under the manifest's version, so it follows the content. */
function versionOf(/** @type {Map<string, string>} */ files) {
  const hash = createHash('sha256');
  for (const text of files.values()) hash.update(text);
  return `${readJson('package.json').version}-b${hash.digest('hex').slice(0, 10)}`;
}

/**
 * Writes the zip for one release of Kibana, and returns its path.
 * @param {string} kibanaVersion
 * @param {string} [folder]
 */
async function writeArchive(kibanaVersion, folder = join(ROOT, 'build')) {
  const manifest = readJson('kibana.json');
  const files = await bundlePlugin(manifest.id);
  const stamped = { ...manifest, version: versionOf(files), kibanaVersion };
  files.set('kibana.json', `${JSON.stringify(stamped, undefined, 2)}\n`);

  const zip = new ZipFile();
  for (const [path, text] of files) {
    zip.addBuffer(Buffer.from(text), `kibana/${manifest.id}/${path}`, ENTRY);
  }
  zip.end();
  mkdirSync(folder, { recursive: true });
  const target = join(folder, `${manifest.id}-${kibanaVersion}.zip`);
  await pipeline(zip.outputStream, createWriteStream(target));
  return target;
}

module.exports = { writeArchive };
