// Usage: npm run check:versions
// Type-checks the pages against the newest libraries that Kibana is known to ship. The oldest
// are in package.json, and `npm test` checks those.
const { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { ROOT, ensureInstalled, run } = require('./checkout');

const NEWEST = {
  '@elastic/eui': '116.5.0',
  '@elastic/charts': '71.9.0',
  '@types/react': '18.2.79',
  '@types/react-dom': '18.2.25',
};

const FOLDER = join(ROOT, '.cache', 'newest');

/** @param {[string, string]} library */
function isInstalled([name, version]) {
  const file = join(FOLDER, 'node_modules', name, 'package.json');
  return existsSync(file) && JSON.parse(readFileSync(file, 'utf8')).version === version;
}

function install() {
  if (Object.entries(NEWEST).every(isInstalled)) return;
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(join(FOLDER, 'package.json'), JSON.stringify({ dependencies: NEWEST }));
  const flags = ['--legacy-peer-deps', '--ignore-scripts', '--no-audit', '--no-fund'];
  run('npm', ['install', '--prefix=.', ...flags], {
    cwd: FOLDER,
    shell: process.platform === 'win32',
  });
}

function writeProject() {
  const project = {
    extends: '../../tsconfig.json',
    compilerOptions: {
      paths: Object.fromEntries(
        Object.keys(NEWEST).map((name) => [
          name.replace('@types/', ''),
          [`./node_modules/${name}`],
        ]),
      ),
    },
    include: ['../../public', '../../typings'],
    exclude: ['../../**/*.test.ts', '../../**/*.test.tsx'],
  };
  writeFileSync(join(FOLDER, 'tsconfig.json'), JSON.stringify(project));
}

/** The types take any text as an icon, and an unknown one renders as a broken image. */
function findRemovedIcons() {
  /** @param {string} root */
  const iconsOf = (root) => {
    const file = join(root, 'node_modules/@elastic/eui/lib/components/icon/icon_map.js');
    return new Set(Object.keys(require(file).typeToPathMap));
  };
  const [oldest, newest] = [iconsOf(ROOT), iconsOf(FOLDER)];
  const pages = readdirSync(join(ROOT, 'public'), { recursive: true, encoding: 'utf8' });
  return pages
    .filter((name) => /(?<!\.test)\.tsx?$/.test(name))
    .flatMap((name) => {
      const lines = readFileSync(join(ROOT, 'public', name), 'utf8').split('\n');
      const words =
        lines
          .filter((line) => /icon/i.test(line))
          .join()
          .match(/(?<=['"])\w+(?=['"])/g) ?? [];
      const removed = [...words].filter((word) => oldest.has(word) && !newest.has(word));
      return removed.map((icon) => `public/${name}: the newest EUI has no icon "${icon}"`);
    });
}

ensureInstalled();
install();
writeProject();
const libraries = Object.entries(NEWEST).map((library) => library.join(' '));
const removedIcons = findRemovedIcons();
console.log(`Checking the pages against ${libraries.join(', ')}`);
removedIcons.forEach((line) => console.error(line));
run(process.execPath, [
  '--max-old-space-size=4096',
  'node_modules/typescript/bin/tsc',
  '-p',
  FOLDER,
]);
if (removedIcons.length > 0) process.exit(1);
console.log('No errors');
