import type { estypes } from '@elastic/elasticsearch';
import partition from 'lodash/partition';
import { forbidden, hasStatus, messageOf } from '../../common/errors';
import { stringifyJson } from '../../common/json';
import type { Cluster } from './cluster';
import { hasCause } from './errors';
import { covers, isRemote } from './index_names';
import { path } from './path';

/** For each index name that is refused, the end of the sentence that says why. */
export type Refusals = Map<string, string>;

/**
 * The patterns that the caller reads in full, if any of their roles hides documents or fields.
 * The cluster does not describe the privileges of an API key that has roles of its own.
 */
type Restrictions = 'none' | 'unknown' | { readsWhole: string[] };

const LICENCES_WITHOUT_RESTRICTIONS = ['basic', 'standard', 'gold'];

const IN_PART = ', without document or field restrictions';
const UNVERIFIABLE =
  ', and the cluster does not tell whether this API key hides documents or fields. Sign in as a user, or use a key without role descriptors';

const refuse = (names: string[], why = '') => names.map((name) => [name, why] as const);

const hidesFields = ({ grant = [], except = [] }: estypes.SecurityFieldSecurity) =>
  ![grant].flat().includes('*') || [except].flat().length > 0;

const isRestricted = ({ query = [], field_security = [] }: estypes.SecurityUserIndicesPrivileges) =>
  query.length > 0 || field_security.some(hidesFields);

/** A 404 from a proxy must not pass for a missing job, so it becomes a refusal that says why. */
function failUnchecked(error: unknown): never {
  if (!hasStatus(error, 400, 404, 405, 410)) throw error;
  throw forbidden(
    `Your privileges cannot be checked (${messageOf(error)}). Security counts as on unless [_xpack] says that it is off, so a proxy must let [_xpack] and [_security] through`,
  );
}

export const hasPrivileges = (cluster: Cluster, body: object) =>
  cluster
    .request<estypes.SecurityHasPrivilegesResponse>('POST', path`/_security/user/_has_privileges`, {
      body,
    })
    .catch(failUnchecked);

export async function readRestrictions(cluster: Cluster): Promise<Restrictions> {
  try {
    const { indices } = await cluster.request<estypes.SecurityGetUserPrivilegesResponse>(
      'GET',
      path`/_security/user/_privileges`,
    );
    const [partial, whole] = partition(indices, isRestricted);
    if (partial.length === 0) return 'none';
    const reading = whole.filter(({ privileges }) =>
      privileges.some((p) => /^(read|all)$/.test(p)),
    );
    return { readsWhole: reading.flatMap(({ names }) => names) };
  } catch (error) {
    if (hasStatus(error, 400) || hasCause(error, 'unsupported_operation_exception'))
      return 'unknown';
    return failUnchecked(error);
  }
}

export async function findWithout(
  cluster: Cluster,
  privilege: 'read' | 'write',
  names: string[],
): Promise<Refusals> {
  if (names.length === 0) return new Map();
  // Only a pattern that starts with a dot can reach the cluster's restricted indices.
  const index = partition(names, (name) => name.startsWith('.'))
    .map((group, at) => ({
      names: group,
      privileges: [privilege],
      allow_restricted_indices: at === 0,
    }))
    .filter((group) => group.names.length > 0);
  const answer = await hasPrivileges(cluster, { index });
  return new Map(refuse(names.filter((name) => answer.index[name]?.[privilege] !== true)));
}

interface Probe {
  status?: number;
  _shards?: { total: number };
}

/** The names for which an empty search under the caller's credentials is not `isAllowed`. */
async function probe(cluster: Cluster, names: string[], isAllowed: (answer: Probe) => boolean) {
  if (names.length === 0) return [];
  const search = stringifyJson({ size: 0, query: { match_none: {} } });
  const { responses } = await cluster.request<{ responses: Probe[] }>('POST', path`/_msearch`, {
    lines: names.map((index) => `${stringifyJson({ index })}\n${search}\n`).join(''),
  });
  return names.filter((_name, at) => !isAllowed(responses[at] ?? {}));
}

async function findPartlyReadable(cluster: Cluster, names: string[], restrictions: Restrictions) {
  if (restrictions === 'none') return [];
  if (restrictions !== 'unknown') {
    const isWhole = (name: string) => restrictions.readsWhole.some((role) => covers(role, name));
    return refuse(
      names.filter((name) => !isWhole(name)),
      IN_PART,
    );
  }
  const { license } = (await cluster.status()).cluster;
  if (!LICENCES_WITHOUT_RESTRICTIONS.includes(license?.type ?? '')) {
    return refuse(names, UNVERIFIABLE);
  }
  // Under these licences, the cluster refuses any search by a key with restrictions.
  return refuse(await probe(cluster, names, ({ status }) => status !== 403), IN_PART);
}

/** Only the other cluster knows. Whoever manages security is let in even while that is away. */
async function findUnreachable(cluster: Cluster, names: string[]) {
  const refused = await probe(cluster, names, ({ _shards }) => Boolean(_shards?.total));
  if (refused.length === 0) return [];
  const answer = await hasPrivileges(cluster, { cluster: ['manage_security'] });
  return answer.has_all_requested ? [] : refuse(refused, ', and its cluster must be reachable');
}

export async function findUnreadable(
  cluster: Cluster,
  names: string[],
  restrictions: Restrictions,
): Promise<Refusals> {
  const [remote, local] = partition(names, isRemote);
  const denied = await findWithout(cluster, 'read', local);
  const granted = local.filter((name) => !denied.has(name));
  return new Map([
    ...denied,
    ...(await findPartlyReadable(cluster, granted, restrictions)),
    ...(await findUnreachable(cluster, remote)),
  ]);
}
