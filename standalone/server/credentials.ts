import { createCipheriv, createDecipheriv, hkdfSync, randomBytes, randomUUID } from 'node:crypto';
import type { estypes } from '@elastic/elasticsearch';
import { hasStatus, unauthorized } from '../../common/errors';
import { Cluster } from '../../server/cluster/cluster';
import { path } from '../../server/cluster/path';
import type { BackgroundCredentials, DocumentStore, Transport } from '../../server/ports';
import { Collection } from '../../server/store/collection';
import type { Connection } from './connection';

const CIPHER = 'aes-256-gcm';
const TAG_BYTES = 16;

interface SealedKey {
  /** Absent when the key is the caller's own, which is not Tidemark's to invalidate. */
  key_id?: string;
  iv: string;
  tag: string;
  data: string;
}

export const clusterAs = (
  connection: Connection,
  authorization: string | undefined,
  timeoutMs: number,
) =>
  new Cluster(connection.transportAs(authorization), {
    status: () => connection.cluster.status(),
    timeoutMs,
  });

/** API keys for background work, kept encrypted in the store. */
export class StoredCredentials implements BackgroundCredentials {
  private readonly keys: Collection<SealedKey>;

  constructor(
    private readonly connection: Connection,
    store: DocumentStore,
    private readonly secret: () => string,
    private readonly timeoutMs: number,
  ) {
    this.keys = new Collection(store, 'credentials');
  }

  async grant(authorization: string | undefined, name: string): Promise<string | undefined> {
    if (!(await this.connection.cluster.checksPrivileges())) return undefined;
    const handle = randomUUID();
    // A key made by a key can have no privileges, so such a caller's own key is kept.
    if (authorization && /^ApiKey /i.test(authorization)) {
      await this.keys.create(handle, this.seal(handle, authorization));
      return handle;
    }
    const key = await this.clusterAs(authorization).request<estypes.SecurityCreateApiKeyResponse>(
      'POST',
      path`/_security/api_key`,
      { body: { name } },
    );
    const granted = `ApiKey ${key.encoded}`;
    try {
      await this.keys.create(handle, { ...this.seal(handle, granted), key_id: key.id });
    } catch (error) {
      await this.invalidate(key.id, granted).catch(() => undefined);
      throw error;
    }
    return handle;
  }

  async transportFor(handle: string | undefined): Promise<Transport> {
    if (handle === undefined) {
      if (await this.connection.cluster.checksPrivileges()) {
        throw unauthorized('The job was started before the cluster had security');
      }
      return this.connection.transportAs(this.connection.authorization);
    }
    const sealed = await this.keys.get(handle);
    if (!sealed) throw unauthorized("The job's API key is gone");
    return this.connection.transportAs(this.open(handle, sealed));
  }

  async revoke(handle: string): Promise<void> {
    const sealed = await this.keys.get(handle);
    try {
      if (sealed?.key_id) await this.invalidate(sealed.key_id, this.open(handle, sealed));
    } finally {
      await this.keys.delete(handle);
    }
  }

  /** A key may invalidate itself, so the server needs no privilege over anyone's keys. */
  private async invalidate(id: string, authorization: string): Promise<void> {
    await this.clusterAs(authorization)
      .request('DELETE', path`/_security/api_key`, { body: { ids: [id] } })
      .catch((error: unknown) => {
        const isAlreadyInvalid = hasStatus(error, 401);
        if (!isAlreadyInvalid) throw error;
      });
  }

  private clusterAs(authorization: string | undefined): Cluster {
    return clusterAs(this.connection, authorization, this.timeoutMs);
  }

  private cipherKey(handle: string): Buffer {
    return Buffer.from(hkdfSync('sha256', this.secret(), handle, 'tidemark credentials', 32));
  }

  private seal(handle: string, authorization: string): SealedKey {
    const iv = randomBytes(12);
    const cipher = createCipheriv(CIPHER, this.cipherKey(handle), iv);
    const data = cipher.update(authorization, 'utf8', 'base64') + cipher.final('base64');
    return { iv: iv.toString('base64'), tag: cipher.getAuthTag().toString('base64'), data };
  }

  private open(handle: string, { iv, tag, data }: SealedKey): string {
    const decipher = createDecipheriv(CIPHER, this.cipherKey(handle), Buffer.from(iv, 'base64'), {
      authTagLength: TAG_BYTES,
    });
    try {
      decipher.setAuthTag(Buffer.from(tag, 'base64'));
      return decipher.update(data, 'base64', 'utf8') + decipher.final('utf8');
    } catch {
      throw unauthorized("The job's API key was encrypted under another encryption key");
    }
  }
}
