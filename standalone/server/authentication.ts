import { TidemarkError } from '../../common/errors';
import { ClusterError } from '../../server/cluster/errors';
import type { Caller } from '../../server/ports';
import type { Connection } from './connection';
import type { StoredCredentials } from './credentials';

export interface Authentication {
  connection: Connection;
  credentials: StoredCredentials;
  /** Without this, a request with no `Authorization` header acts under the server's own. */
  requireAuth: boolean;
  timeoutMs: number;
}

export async function identifyCaller(
  { connection, credentials, requireAuth, timeoutMs }: Authentication,
  header: string | undefined,
): Promise<Caller> {
  if (requireAuth && !header) {
    throw new TidemarkError(401, 'security_exception', 'Sign in with your cluster credentials');
  }
  const authorization = header ?? connection.authorization;
  const transport = connection.transportAs(authorization);
  if (header && (await connection.cluster.status()).cluster.security) {
    const { status } = await transport({
      method: 'GET',
      path: '/_security/_authenticate',
      query: {},
      contentType: 'application/json',
      signal: AbortSignal.timeout(timeoutMs),
    });
    if (status !== 200)
      throw new ClusterError(status, 'The cluster did not accept your credentials');
  }
  return {
    transport,
    space: 'default',
    grantCredentials: (name) => credentials.grant(authorization, name),
  };
}
