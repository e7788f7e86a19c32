import type {
  AuthenticationService,
  CoreStart,
  KibanaRequest,
  SavedObjectsClientContract,
  SavedObjectsType,
} from '@kbn/core/server';
import { badRequest, messageOf, TidemarkError, unauthorized } from '../../common/errors';
import type { BackgroundCredentials, Transport } from '../ports';
import type { StartPlugins } from './dependencies';
import { failStorage, ignoreStatus, statusOf } from './kibana_errors';
import { transportOver } from './transport';

export const API_KEY_TYPE: SavedObjectsType = {
  name: 'tidemark-api-key',
  hidden: true,
  namespaceType: 'agnostic',
  mappings: { dynamic: false, properties: {} },
};
const type = API_KEY_TYPE.name;

export const API_KEY_ENCRYPTION = {
  type,
  attributesToEncrypt: new Set(['authorization']),
  // 8.12 binds the cipher to every other attribute and later versions to none, so without this
  // an upgrade of Kibana would make the keys unreadable.
  attributesToExcludeFromAAD: new Set(['format', 'key_id']),
};

interface StoredKey {
  format: 1;
  authorization: string;
  /** Absent when the key is the caller's own, which is not Tidemark's to invalidate. */
  key_id?: string;
}

/** API keys for background work, kept in encrypted saved objects. */
export class ApiKeys implements BackgroundCredentials {
  private readonly authc?: AuthenticationService;
  private readonly objects: SavedObjectsClientContract;

  constructor(
    private readonly core: CoreStart,
    private readonly plugins: StartPlugins,
    private readonly canEncrypt: boolean,
  ) {
    this.authc = core.security?.authc.apiKeys ? core.security.authc : plugins.security?.authc;
    this.objects = core.savedObjects.createInternalRepository([type]);
  }

  async grant(request: KibanaRequest, name: string): Promise<string | undefined> {
    if (!this.authc?.getCurrentUser(request)) return undefined;
    if (!this.canEncrypt) {
      throw badRequest(
        "A job's API key cannot be stored: set xpack.encryptedSavedObjects.encryptionKey in kibana.yml",
      );
    }
    const key = await this.keyFor(request, name);
    if (!key) return undefined;
    // Only a scoped client encrypts. The route has already authorised the caller.
    const encrypting = this.core.savedObjects.getScopedClient(request, {
      includedHiddenTypes: [type],
      excludedExtensions: ['security', 'spaces'],
    });
    try {
      return (await encrypting.create(type, key, { refresh: false })).id;
    } catch (error) {
      await this.invalidate(key).catch(() => undefined);
      return failStorage(error);
    }
  }

  /** A job without a key gets no credentials at all, and never Kibana's own. */
  async transportFor(handle: string | undefined): Promise<Transport> {
    const headers = handle === undefined ? {} : { authorization: await this.decrypt(handle) };
    return transportOver(this.core.elasticsearch.client.asScoped({ headers }).asCurrentUser);
  }

  async revoke(handle: string): Promise<void> {
    const stored = await this.objects.get<StoredKey>(type, handle).catch(ignoreStatus(404));
    if (!stored) return;
    try {
      await this.invalidate(stored.attributes);
    } finally {
      await this.objects.delete(type, handle, { refresh: false }).catch(ignoreStatus(404));
    }
  }

  private async keyFor(request: KibanaRequest, name: string): Promise<StoredKey | undefined> {
    const { authorization = '' } = request.headers;
    // Elasticsearch grants no key from a key, so such a caller's own is kept.
    if (/^ApiKey /i.test(authorization)) return { format: 1, authorization };
    const granted = await this.authc?.apiKeys
      .grantAsInternalUser(request, { name, role_descriptors: {}, metadata: { managed: true } })
      .catch((error: unknown) => {
        const reason = `The cluster granted no API key for the job: ${messageOf(error)}`;
        throw new TidemarkError(statusOf(error) ?? 503, 'security_exception', reason);
      });
    if (!granted) return undefined;
    const encoded = Buffer.from(`${granted.id}:${granted.api_key}`).toString('base64');
    return { format: 1, authorization: `ApiKey ${encoded}`, key_id: granted.id };
  }

  private async invalidate({ key_id }: StoredKey): Promise<void> {
    if (key_id) await this.authc?.apiKeys.invalidateAsInternalUser({ ids: [key_id] });
  }

  private async decrypt(handle: string): Promise<string> {
    const { encryptedSavedObjects } = this.plugins;
    try {
      const stored = await encryptedSavedObjects
        .getClient({ includedHiddenTypes: [type] })
        .getDecryptedAsInternalUser<StoredKey>(type, handle);
      return stored.attributes.authorization;
    } catch (error) {
      if (encryptedSavedObjects.isEncryptionError(error)) {
        throw unauthorized("The job's API key was encrypted under another encryption key");
      }
      if (statusOf(error) === 404) throw unauthorized("The job's API key is gone");
      return failStorage(error);
    }
  }
}
