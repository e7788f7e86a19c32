import { existsSync } from 'node:fs';
import * as fs from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, sep } from 'node:path';
import { giveToNode, nodeCanEnter } from './account';

/** Where root's nodes keep their indices when the data directory is closed to other users. */
const OPEN_STORE = '/var/lib/tidemark';
const OWNER_SUFFIX = '.owner';

export const nodeFolderIn = (dataDir: string) => join(dataDir, 'search-node');

/** Only temporary data directories are known to be gone; any other may merely have moved. */
async function removeAbandoned() {
  const temporary = (await fs.realpath(tmpdir())) + sep;
  for (const name of await fs.readdir(OPEN_STORE)) {
    if (!name.endsWith(OWNER_SUFFIX)) continue;
    const marker = join(OPEN_STORE, name);
    const owner = await fs.readFile(marker, 'utf8').catch(() => '');
    if (!owner.startsWith(temporary) || existsSync(owner)) continue;
    await fs.rm(marker.slice(0, -OWNER_SUFFIX.length), { recursive: true, force: true });
    await fs.rm(marker, { force: true });
  }
}

async function moveToOpenStore(link: string, folder: string): Promise<string> {
  if (await fs.mkdir(OPEN_STORE, { recursive: true })) await fs.chmod(OPEN_STORE, 0o755);
  await removeAbandoned();
  const moved = await fs.mkdtemp(join(OPEN_STORE, 'node-'));
  await fs.cp(folder, moved, { recursive: true });
  await fs.rm(link, { recursive: true });
  await fs.symlink(moved, link);
  return moved;
}

/** A folder that the node can write to, at `search-node` in the data directory or linked there. */
export async function prepareNodeFolder(dataDir: string, onProgress: (message: string) => void) {
  const link = nodeFolderIn(await fs.realpath(dataDir));
  if (!existsSync(link)) {
    await fs.rm(link, { force: true });
    await fs.mkdir(link, { mode: 0o700 });
  }
  let folder = await fs.realpath(link);
  if (!nodeCanEnter(join(folder, '..'))) {
    folder = await moveToOpenStore(link, folder);
    onProgress(`The search node cannot run as root or enter ${dataDir}; its data is in ${folder}`);
  }
  if (folder.startsWith(OPEN_STORE + sep)) await fs.writeFile(folder + OWNER_SUFFIX, link);
  await giveToNode(folder);
  return folder;
}
