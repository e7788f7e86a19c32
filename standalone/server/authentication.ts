import { forbidden, hasStatus, unauthorized } from '../../common/errors';
import type { Cluster } from '../../server/cluster/cluster';
import { hasPrivileges } from '../../server/cluster/privileges';
import type { Caller } from '../../server/ports';
import type { Route } from '../../server/routes/route';
import type { Connection } from './connection';
import { clusterAs } from './credentials';
import type { StoredCredentials } from './credentials';

export interface Authentication {
  connection: Connection;
  credentials: StoredCredentials;
  /** Without this, a request with no `Authorization` header acts under the server's own. */
  requireAuth: boolean;
  timeoutMs: number;
}

/** Stands in for Kibana's feature privileges. Roles can grant these without registering them. */
async function requirePrivilege(cluster: Cluster, privilege: Route['privilege']): Promise<void> {
  const action = `api:${privilege}`;
  const wanted = { application: 'tidemark', privileges: [action], resources: ['*'] };
  const { has_all_requested: isGranted } = await hasPrivileges(cluster, {
    application: [wanted],
  }).catch((error: unknown) => {
    throw hasStatus(error, 401)
      ? unauthorized('The cluster did not accept your credentials')
      : error;
  });
  if (isGranted) return;
  throw forbidden(
    `You need the [${action}] privilege of the application [tidemark]. A role grants it with "applications": [${JSON.stringify(wanted)}]`,
  );
}

export async function identifyCaller(
  { connection, credentials, requireAuth, timeoutMs }: Authentication,
  header: string | undefined,
  privilege: Route['privilege'] = 'read',
): Promise<Caller> {
  if (requireAuth && !header) throw unauthorized('Sign in with your cluster credentials');
  const { cluster } = connection;
  if (header && (await cluster.checksPrivileges())) {
    await requirePrivilege(clusterAs(connection, header, timeoutMs), privilege);
  } else if (requireAuth) {
    throw forbidden("Nobody can sign in, because the cluster's security has been switched off");
  }
  const authorization = header || connection.authorization;
  const isOther = authorization !== connection.authorization;
  if (isOther && (await cluster.isOpenSearch()) && (await cluster.status()).cluster.security) {
    throw forbidden(
      "On OpenSearch with security, every job runs under the server's own account, because Tidemark cannot check anyone's privileges there. Send no credentials of your own",
    );
  }
  return {
    transport: connection.transportAs(authorization),
    space: 'default',
    grantCredentials: (name) => credentials.grant(authorization, name),
  };
}
