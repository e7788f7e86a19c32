import { once } from 'node:events';
import { realpath, rm } from 'node:fs/promises';
import { connect, createServer } from 'node:net';
import { sha1 } from './download';

/** The lock is a listening socket, because the system frees it however its holder ends. */
async function socketOf(folder: string): Promise<string> {
  const name = `tidemark-${sha1(await realpath(folder))}`;
  if (process.platform === 'linux') return `\0${name}`;
  return process.platform === 'win32' ? `\\\\.\\pipe\\${name}` : `/tmp/${name}`;
}

export async function isLocked(folder: string): Promise<boolean> {
  try {
    const socket = connect(await socketOf(folder));
    await once(socket, 'connect');
    socket.destroy();
    return true;
  } catch {
    return false;
  }
}

/** Takes the folder for this process, and returns the function that gives it back. */
export async function lock(folder: string): Promise<() => void> {
  const path = await socketOf(folder);
  if (path.startsWith('/') && !(await isLocked(folder))) await rm(path, { force: true });
  const server = createServer((socket) => socket.destroy()).unref();
  try {
    await once(server.listen(path), 'listening');
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EADDRINUSE') throw error;
    throw new Error(
      `Another Tidemark is using the data directory ${folder}: stop it, or choose another with --data-dir.`,
    );
  }
  return () => void server.close();
}
