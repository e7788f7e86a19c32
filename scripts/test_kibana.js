// Usage: npm run test:kibana -- --kibana FOLDER_OR_URL --elasticsearch URL [-- JEST_ARGUMENT...]
const { existsSync, readFileSync } = require('node:fs');
const { join, resolve } = require('node:path');
const { pathToFileURL } = require('node:url');
const { parseArgs } = require('node:util');
const { ensureInstalled, fail, run } = require('./checkout');
const { findChromium } = require('./chromium');

const USAGE = `Usage: npm run test:kibana -- --kibana FOLDER_OR_URL --elasticsearch URL
  --kibana         A Kibana folder whose kibana.yml names the cluster, or the URL of a running
                   Kibana that has the plugin (or TIDEMARK_KIBANA)
  --elasticsearch  Its cluster, with security on, as http://SUPERUSER:PASSWORD@HOST:PORT
                   (or TIDEMARK_SECURED_CLUSTER)`;

/** Replaces any Tidemark in that Kibana with this checkout's. @param {string} folder */
async function install(folder) {
  const installer = join(folder, 'bin', 'kibana-plugin');
  if (!existsSync(installer)) throw new Error(`${folder} is not Kibana: it has no ${installer}.`);
  const { version } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const zip = await require('./plugin/archive').writeArchive(version);
  if (existsSync(join(folder, 'plugins', 'tidemark'))) run(installer, ['remove', 'tidemark']);
  run(installer, ['install', '--quiet', pathToFileURL(zip).href]);
}

async function main() {
  const { values, positionals } = parseArgs({
    options: { kibana: { type: 'string' }, elasticsearch: { type: 'string' } },
    allowPositionals: true,
  });
  const {
    kibana = process.env.TIDEMARK_KIBANA,
    elasticsearch = process.env.TIDEMARK_SECURED_CLUSTER,
  } = values;
  if (!kibana || !elasticsearch) throw new Error(USAGE);
  ensureInstalled();
  const chromium = findChromium();
  if (!chromium) throw new Error('Install Chromium, or point TIDEMARK_CHROMIUM at it.');

  const isUrl = /^https?:/.test(kibana);
  const target = isUrl ? kibana : resolve(process.env.INIT_CWD ?? '.', kibana);
  if (!isUrl) await install(target);
  const jest = ['node_modules/jest/bin/jest.js', '-i', '-c', 'test/kibana/jest.config.js'];
  run(process.execPath, [...jest, ...positionals], {
    env: {
      ...process.env,
      TIDEMARK_CHROMIUM: chromium,
      TIDEMARK_KIBANA: target,
      TIDEMARK_SECURED_CLUSTER: elasticsearch,
    },
  });
}

main().catch(fail);
