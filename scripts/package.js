// Usage: npm run package -- --kibana-version X.Y.Z [--out FOLDER]
const { parseArgs } = require('node:util');
const { ensureInstalled, fail } = require('./checkout');

const OLDEST = [8, 12];

/** @param {string} [version] */
function checked(version = '') {
  const [, major, minor] = /^(\d+)\.(\d+)\.\d+$/.exec(version) ?? [];
  if (!major) {
    throw new Error('Name the exact release of Kibana: npm run package -- --kibana-version 8.19.4');
  }
  if ((Number(major) - Number(OLDEST[0]) || Number(minor) - Number(OLDEST[1])) < 0) {
    throw new Error(`Tidemark needs Kibana ${OLDEST.join('.')} or later, not ${version}.`);
  }
  return version;
}

async function main() {
  const { values } = parseArgs({
    options: { 'kibana-version': { type: 'string' }, out: { type: 'string' } },
  });
  const version = checked(values['kibana-version']);
  ensureInstalled();
  console.log(await require('./plugin/archive').writeArchive(version, values.out));
}

main().catch(fail);
