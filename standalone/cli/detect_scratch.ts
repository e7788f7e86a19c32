import { appendFileSync, closeSync, mkdtempSync, openSync, readSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { badRequest, messageOf } from '../../common/errors';

const MAX_BYTES_IN_MEMORY = 2 ** 20;

/** Opens a file that has no name, and so cannot be left behind. */
function openNameless(): number {
  const folder = mkdtempSync(join(tmpdir(), 'tidemark-'));
  const descriptor = openSync(join(folder, 'scratch'), 'ax+', 0o600);
  rmSync(folder, { recursive: true, force: true });
  return descriptor;
}

/** Keeps values for later: the first few in memory, and the rest in a temporary file. */
export class Scratch {
  private bytesInMemory = 0;
  private bytesOnDisk = 0;
  private descriptor: number | undefined;

  /** Gives a function that reads the value back. */
  put<T>(value: T): () => T {
    const bytes = serialize(value);
    this.bytesInMemory += bytes.length;
    return this.bytesInMemory <= MAX_BYTES_IN_MEMORY ? decoder(bytes) : this.putOnDisk(bytes);
  }

  private putOnDisk<T>(bytes: Buffer): () => T {
    try {
      appendFileSync((this.descriptor ??= openNameless()), bytes);
    } catch (error) {
      throw badRequest(`Cannot write a temporary file in ${tmpdir()}: ${messageOf(error)}.`);
    }
    const { descriptor, bytesOnDisk: position } = this;
    const { length } = bytes;
    this.bytesOnDisk += length;
    return () => {
      const stored = Buffer.allocUnsafe(length);
      readSync(descriptor, stored, 0, length, position);
      return deserialize(stored) as T;
    };
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
  }
}

const decoder =
  <T>(bytes: Buffer) =>
  () =>
    deserialize(bytes) as T;
