import { createCipheriv, createDecipheriv, hkdfSync, randomBytes, randomUUID } from 'node:crypto';
import type { estypes } from '@elastic/elasticsearch';
import { TidemarkError } from '../../common/errors';
import { Cluster } from '../../server/cluster/cluster';
import { path } from '../../server/cluster/path';
import type { BackgroundCredentials, DocumentStore, Transport } from '../../server/ports';
import { Collection } from '../../server/store/collection';
import type { Connection } from './connection';

const CIPHER = 'aes-256-gcm';

interface SealedKey {
  /** Absent when the key is the caller's own, which is not Tidemark's to invalidate. */
  key_id?: string;
  iv: string;
  tag: string;
  data: string;
}

const unusable = (reason: string) => new TidemarkError(401, 'security_exception', reason);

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
    if (!(await this.connection.cluster.status()).cluster.security) return undefined;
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
    await this.keys.create(handle, {
      ...this.seal(handle, `ApiKey ${key.encoded}`),
      key_id: key.id,
    });
    return handle;
  }

  async transportFor(handle: string | undefined): Promise<Transport> {
    if (handle === undefined) {
      if ((await this.connection.cluster.status()).cluster.security) {
        throw unusable('The job was started before the cluster had security');
      }
      return this.connection.transportAs(this.connection.authorization);
    }
    const sealed = await this.keys.get(handle);
    if (!sealed) throw unusable("The job's API key is gone");
    return this.connection.transportAs(this.open(handle, sealed));
  }

  async revoke(handle: string): Promise<void> {
    const sealed = await this.keys.get(handle);
    await this.keys.delete(handle);
    if (!sealed?.key_id) return;
    await this.clusterAs(this.open(handle, sealed)).request('DELETE', path`/_security/api_key`, {
      body: { ids: [sealed.key_id] },
    });
  }

  private clusterAs(authorization: string | undefined): Cluster {
    return new Cluster(this.connection.transportAs(authorization), {
      status: () => this.connection.cluster.status(),
      timeoutMs: this.timeoutMs,
    });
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
    const decipher = createDecipheriv(CIPHER, this.cipherKey(handle), Buffer.from(iv, 'base64'));
    decipher.setAuthTag(Buffer.from(tag, 'base64'));
    try {
      return decipher.update(data, 'base64', 'utf8') + decipher.final('utf8');
    } catch {
      throw unusable("The job's API key was encrypted under another encryption key");
    }
  }
}
