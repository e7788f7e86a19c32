import { recordedAnswers } from '../../test/integration/security/recording_proxy';
import { ApiKeys } from './api_keys';

/** What a secured cluster answered when this user asked for a key. */
const answerTo = (user: string) =>
  Object.entries(recordedAnswers()[`Basic RUN-${user}:PASSWORD`]).find(([asked]) =>
    asked.startsWith('POST /_security/api_key'),
  )![1];

const GRANTED = answerTo('operator').body;
const REQUEST: any = { headers: { authorization: 'Basic secret' } };
const failure = (statusCode: number) => ({ output: { statusCode } });

/** Kibana's services as their contracts describe them. */
function setUp(canEncrypt = true) {
  const stored = new Map<string, object>();
  const get = async (_type, id) =>
    stored.has(id) ? { attributes: stored.get(id) } : Promise.reject(failure(404));
  const create = jest.fn(async (_type, key) => stored.set('handle', key) && { id: 'handle' });
  const decrypt = jest.fn(get);
  const asScoped = jest.fn(() => ({}));
  const apiKeys = {
    grantAsInternalUser: jest.fn(async () => GRANTED),
    invalidateAsInternalUser: jest.fn(async () => ({})),
  };
  const core: any = {
    security: { authc: { apiKeys, getCurrentUser: () => ({ username: 'operator' }) } },
    elasticsearch: { client: { asScoped } },
    savedObjects: {
      createInternalRepository: () => ({ get, delete: async (_type, id) => stored.delete(id) }),
      getScopedClient: () => ({ create }),
    },
  };
  const encryptedSavedObjects = {
    getClient: () => ({ getDecryptedAsInternalUser: decrypt }),
    isEncryptionError: (error) => error === 'undecryptable',
  };
  const keys = new ApiKeys(core, { encryptedSavedObjects } as any, canEncrypt);
  return { keys, stored, create, decrypt, asScoped, ...apiKeys };
}

test('a granted key is used as the cluster encodes it, and is invalidated and removed', async () => {
  const { keys, stored, asScoped, invalidateAsInternalUser } = setUp();
  const handle = await keys.grant(REQUEST, 'job');
  await keys.transportFor(handle);
  expect(asScoped).toHaveBeenCalledWith({
    headers: { authorization: `ApiKey ${GRANTED.encoded}` },
  });
  await keys.revoke(handle!);
  await keys.revoke(handle!);
  expect(invalidateAsInternalUser.mock.calls).toEqual([[{ ids: [GRANTED.id] }]]);
  expect(stored.size).toBe(0);
  await expect(keys.transportFor(handle)).rejects.toMatchObject({ status: 401 });
});

test("a caller's own key is kept and never invalidated, and no key means no credentials", async () => {
  const { keys, asScoped, grantAsInternalUser, invalidateAsInternalUser } = setUp();
  const headers = { authorization: `ApiKey ${GRANTED.encoded}` };
  const handle = await keys.grant({ headers } as any, 'job');
  await keys.transportFor(handle);
  await keys.transportFor(undefined);
  await keys.revoke(handle!);
  expect(asScoped.mock.calls).toEqual([[{ headers }], [{ headers: {} }]]);
  expect(grantAsInternalUser).not.toHaveBeenCalled();
  expect(invalidateAsInternalUser).not.toHaveBeenCalled();
});

test("a refused key keeps the cluster's status and reason", async () => {
  const { keys, stored, grantAsInternalUser } = setUp();
  const { status, body } = answerTo('keyless');
  grantAsInternalUser.mockRejectedValue(
    Object.assign(new Error(body.error.reason), { statusCode: status }),
  );
  await expect(keys.grant(REQUEST, 'job')).rejects.toMatchObject({
    status: 403,
    message: expect.stringContaining('manage_own_api_key'),
  });
  expect(stored.size).toBe(0);
});

test('no key stays valid that cannot be stored encrypted', async () => {
  const unkeyed = setUp(false);
  await expect(unkeyed.keys.grant(REQUEST, 'job')).rejects.toThrow('encryptionKey');
  expect(unkeyed.grantAsInternalUser).not.toHaveBeenCalled();

  const { keys, create, invalidateAsInternalUser } = setUp();
  create.mockRejectedValue(failure(500));
  await expect(keys.grant(REQUEST, 'job')).rejects.toMatchObject({ status: 503 });
  expect(invalidateAsInternalUser).toHaveBeenCalledWith({ ids: [GRANTED.id] });
});

test('a key that cannot be decrypted fails the job, and an outage only delays it', async () => {
  const { keys, decrypt } = setUp();
  decrypt.mockRejectedValueOnce('undecryptable').mockRejectedValueOnce(failure(500));
  await expect(keys.transportFor('handle')).rejects.toMatchObject({ status: 401 });
  await expect(keys.transportFor('handle')).rejects.toMatchObject({ status: 503 });
});
