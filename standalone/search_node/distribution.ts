import { existsSync } from 'node:fs';
import { chmod, mkdir, mkdtemp, readFile, readdir, rename, rm, writeFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join, relative, resolve } from 'node:path';
import { listTree, nodeAccount, nodeCanEnter } from './account';
import { download, sha1 } from './download';
import type { Java } from './java';
import { addModules } from './modules';

const CHECKSUM_FILE = 'checksum';

function cacheFolder(): string {
  const { TIDEMARK_CACHE_DIR, XDG_CACHE_HOME } = process.env;
  if (TIDEMARK_CACHE_DIR) return resolve(TIDEMARK_CACHE_DIR);
  // Root's home is closed to the user who runs the node in its place.
  if (nodeAccount) return '/var/cache/tidemark';
  return join(XDG_CACHE_HOME || join(homedir(), '.cache'), 'tidemark');
}

const isFile = (path: string) => /\.(jar|properties|policy)$/.test(path);

async function checksumOf(home: string): Promise<string> {
  const lines = [];
  for (const path of (await listTree(home)).filter(isFile).sort()) {
    lines.push(relative(home, path), sha1(await readFile(path)));
  }
  return sha1(lines.join('\n'));
}

async function isIntact(home: string): Promise<boolean> {
  const expected = await readFile(join(home, CHECKSUM_FILE), 'utf8').catch(() => undefined);
  return expected !== undefined && expected === (await checksumOf(home));
}

async function assemble(pom: string, workspace: string, java: Java, signal?: AbortSignal) {
  const downloads = await download(pom, workspace, java, signal);
  const [name = ''] = await readdir(join(workspace, 'unpacked'));
  const home = join(workspace, 'unpacked', name);
  await addModules(home, name.replace('opensearch-', ''), downloads);
  for (const expected of ['bin', 'plugins', 'extensions']) {
    await mkdir(join(home, expected), { recursive: true });
  }
  await writeFile(join(home, CHECKSUM_FILE), await checksumOf(home));
  for (const path of await listTree(home)) await chmod(path, isFile(path) ? 0o644 : 0o755);
  return home;
}

/** The folder of the complete server, which all of a user's nodes share and none writes to. */
export async function ensureDistribution(
  java: Java,
  onProgress: (message: string) => void,
  signal?: AbortSignal,
): Promise<string> {
  const pom = await readFile(join(__dirname, 'pom.xml'), 'utf8');
  const cache = cacheFolder();
  const home = join(cache, `search-node-${sha1(pom).slice(0, 12)}`);
  if (await isIntact(home)) return home;

  onProgress(
    existsSync(home)
      ? `The search node in ${home} is damaged; fetching it again`
      : 'Downloading the search node with Maven (about 70 MB, first start only)',
  );
  if (await mkdir(cache, { recursive: true })) await chmod(cache, 0o755);
  if (!nodeCanEnter(cache)) {
    throw new Error(
      `The user nobody, who runs the search node in place of root, cannot enter ${cache}: set TIDEMARK_CACHE_DIR to a folder that is open to all.`,
    );
  }
  const workspace = await mkdtemp(join(cache, 'download-'));
  try {
    const assembled = await assemble(pom, workspace, java, signal);
    // Another process may have finished first, and be running from there.
    if (await isIntact(home)) return home;
    await rm(home, { recursive: true, force: true });
    await rename(assembled, home);
    return home;
  } finally {
    await rm(workspace, { recursive: true, force: true });
  }
}
