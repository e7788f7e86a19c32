import { request } from 'undici';
import { testClusterUrl, TestTidemark, useTidemark } from '../../support/tidemark';

const tidemark = useTidemark({ allowedHosts: ['tidemark.example'] });

async function get(path: string, headers: Record<string, string> = {}) {
  const response = await request(tidemark.url + path, { headers });
  await response.body.dump();
  return response;
}

test.each([
  [{ host: 'localhost:1' }, 200],
  [{ host: '[::1]:1' }, 200],
  [{ host: 'Tidemark.example', origin: 'https://tidemark.example' }, 200],
  [{ host: 'rebound.example' }, 403],
  [{ host: '127.0.0.1.rebound.example' }, 403],
  [{ host: 'rebound.example@localhost' }, 403],
  [{ origin: 'http://elsewhere.example' }, 403],
  [{ host: 'localhost:1', origin: 'http://localhost:2' }, 403],
  [{ origin: 'null' }, 403],
])('%j is answered with %d, by the API and the pages alike', async (headers, status) => {
  for (const path of ['/api/tidemark/status', '/transforms']) {
    expect((await get(path, headers)).statusCode).toBe(status);
  }
});

test.each(['/transforms', '/api/tidemark/status', '/api/tidemark/nothing'])(
  '%s allows no foreign or inline script, no framing and no other origin',
  async (path) => {
    const { headers } = await get(path);
    const policy = String(headers['content-security-policy']).split('; ');
    expect(policy).toEqual(
      expect.arrayContaining(["default-src 'none'", "script-src 'self'", "frame-ancestors 'none'"]),
    );
    expect(headers['x-content-type-options']).toBe('nosniff');
    expect(headers['access-control-allow-origin']).toBeUndefined();
  },
);

test('the server goes beyond loopback only if callers must sign in', async () => {
  await expect(new TestTidemark({ host: '0.0.0.0' }).start()).rejects.toThrow(/--require-auth/);
});

const withoutSecurity = new URL(testClusterUrl()).username ? test.skip : test;

withoutSecurity('callers cannot be made to sign in to a cluster without security', async () => {
  await expect(new TestTidemark({ requireAuth: true }).start()).rejects.toThrow(
    /needs an Elasticsearch cluster with security/,
  );
});
