// Keeps a checkout installed and built. It runs before every command, so it needs no packages.
const { existsSync, lstatSync, readFileSync, statSync } = require('node:fs');
const { join } = require('node:path');

const ROOT = join(__dirname, '..');

/** Each is bundled apart, so that a command loads no other's code. */
const COMMANDS = ['serve', 'load', 'detect'];
const PARTS = ['main', ...COMMANDS, 'thread', 'pages'];

/** @param {string} path */
function readJson(path) {
  try {
    return JSON.parse(readFileSync(join(ROOT, path), 'utf8'));
  } catch {
    return undefined;
  }
}

/** Lists the files that a part was built from and into. @param {string} part */
const recordOf = (part) => join('.cache', 'built', `${part}.json`);

/** The `package.json` of every package in what has been built. */
const bundledManifests = () =>
  PARTS.flatMap((part) => Object.keys(readJson(recordOf(part)) ?? {})).filter((path) =>
    path.includes('node_modules'),
  );

/** @param {string} path */
const changedAt = (path) => statSync(join(ROOT, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** @param {string} part */
function isStale(part) {
  /** @type {Record<string, number> | undefined} */
  const record = readJson(recordOf(part));
  return !record || Object.entries(record).some(([path, time]) => changedAt(path) !== time);
}

/**
 * Runs a command in the checkout, and ends this process if it fails.
 * @param {string} command
 * @param {string[]} args
 * @param {import('node:child_process').SpawnSyncOptions} [options]
 */
function run(command, args, options) {
  const { spawnSync } = require('node:child_process');
  const { status, error } = spawnSync(command, args, { cwd: ROOT, stdio: 'inherit', ...options });
  if (error) console.error(`Cannot run ${command}: ${error.message}.`);
  if (status !== 0) process.exit(status ?? 1);
}

/** Ends a script with an error's message. @param {Error & { errors?: unknown }} error */
function fail(error) {
  // esbuild has already printed its own errors.
  console.error(error.errors ? 'The build failed.' : error.message);
  process.exitCode = 1;
}

/** Standard input and output belong to the command that follows. */
const QUIETLY = { stdio: /** @type {['ignore', 2, 2]} */ (['ignore', 2, 2]) };

function isInstalled() {
  const modules = join(ROOT, 'node_modules');
  if (!existsSync(modules)) return false;
  // Packages that are linked in belong to someone else.
  if (lstatSync(modules).isSymbolicLink()) return true;
  const installed = readJson('node_modules/.package-lock.json')?.packages ?? {};
  return Object.entries(readJson('package-lock.json').packages).every(
    ([path, { version, optional }]) => !path || optional || installed[path]?.version === version,
  );
}

function ensureInstalled() {
  if (isInstalled()) return;
  console.error('Installing packages with npm');
  // The flags undo what an enclosing `npm install --global` or `npm pack --dry-run` hands down.
  const local = ['--global=false', '--location=project', '--dry-run=false', '--prefix=.'];
  const args = ['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund', ...local];
  run('npm', args, { ...QUIETLY, shell: process.platform === 'win32' });
}

/** @param {string[]} parts */
const staleParts = (parts) => parts.filter(isStale);

/** Builds those of the parts whose sources have changed. */
function ensureBuilt(parts = PARTS) {
  const stale = staleParts(parts);
  if (stale.length === 0) return;
  ensureInstalled();
  run(process.execPath, [join(__dirname, 'build.js'), ...stale], QUIETLY);
}

/** @param {string} [command] */
function prepareCommand(command = '') {
  const own = COMMANDS.includes(command) ? [command] : [];
  ensureBuilt(['main', ...own, ...(command === 'serve' ? ['thread', 'pages'] : [])]);
}

/** For a server that runs from source or from a bundle of its own, here or in a child process. */
function prepareThreads() {
  ensureBuilt(['thread']);
  process.env.TIDEMARK_THREAD_SCRIPT = join(ROOT, 'dist', 'thread.js');
}

module.exports = {
  ROOT,
  COMMANDS,
  PARTS,
  bundledManifests,
  changedAt,
  ensureBuilt,
  ensureInstalled,
  fail,
  prepareCommand,
  prepareThreads,
  recordOf,
  run,
  staleParts,
};
