import { spawnSync } from 'node:child_process';
import { lchown, readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';

const NOBODY = 65534;

/** Whom the node runs as, where that is not the caller: OpenSearch refuses to run as root. */
export const nodeAccount = process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : undefined;

export const nodeCanEnter = (folder: string): boolean =>
  !nodeAccount || spawnSync('/bin/sh', ['-c', 'cd "$0"', folder], nodeAccount).status === 0;

export async function listTree(folder: string): Promise<string[]> {
  const names = await readdir(folder, { recursive: true });
  return [folder, ...names.map((name) => join(folder, name))];
}

export async function giveToNode(folder: string) {
  // What is inside a folder that the node already owns is the node's own doing.
  if (!nodeAccount || (await stat(folder)).uid === nodeAccount.uid) return;
  const { uid, gid } = nodeAccount;
  for (const path of (await listTree(folder)).reverse()) await lchown(path, uid, gid);
}
