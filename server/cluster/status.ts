import type { estypes } from '@elastic/elasticsearch';
import { MINUTE } from '../../common/duration';
import { hasStatus } from '../../common/errors';
import type { FeatureStatus, Status } from '../../common/jobs';
import type { Transport } from '../ports';
import { Cluster } from './cluster';
import { path } from './path';

const REMEMBER_MS = MINUTE;

interface RootInfo {
  cluster_name: string;
  version: { number: string; distribution?: string };
}

type Switch = Pick<estypes.XpackInfoFeature, 'available' | 'enabled'>;

export interface XpackInfo {
  license?: { type: string; status: string } | null;
  features?: Partial<Record<'ml' | 'rollup' | 'transform' | 'security', Switch>>;
}

export interface ClusterFacts {
  root: RootInfo;
  /** Undefined where the cluster has no `_xpack`; `hidden` where Tidemark may not read it. */
  xpack?: XpackInfo | 'hidden';
  hasRollups?: boolean;
}

export function isAtLeast(version: string, major: number, minor: number): boolean {
  const [actualMajor = 0, actualMinor = 0] = version.split('.').map(Number);
  return actualMajor > major || (actualMajor === major && actualMinor >= minor);
}

const refusesFirstRollup = ({ version }: RootInfo) => isAtLeast(version.number, 8, 15);

const builtIn = (reason: string, nativeApi = false): FeatureStatus => ({
  default_runner: 'tidemark',
  reason,
  native_api: nativeApi,
});

function describeFeature(
  { root, xpack }: ClusterFacts,
  name: 'ml' | 'rollup' | 'transform',
  label: string,
): FeatureStatus {
  if (root.version.distribution === 'opensearch') {
    return builtIn(`OpenSearch does not have Elasticsearch's ${label} API.`);
  }
  if (xpack === 'hidden') {
    return builtIn(`Tidemark needs the monitor privilege to see whether ${label} is on offer.`);
  }
  const feature = xpack?.features?.[name];
  if (!feature) return builtIn(`This cluster does not have the ${label} API.`);
  if (!feature.enabled) return builtIn(`The ${label} API is switched off in this cluster.`);
  if (!feature.available) {
    const licence = xpack?.license?.type ?? 'current';
    return builtIn(`The cluster's ${licence} licence does not include ${label}.`, true);
  }
  const reason = `The cluster offers ${label} jobs itself.`;
  return { default_runner: 'elasticsearch', reason, native_api: true };
}

function describeRollups(facts: ClusterFacts): FeatureStatus {
  const status = describeFeature(facts, 'rollup', 'rollup');
  if (!status.native_api || !refusesFirstRollup(facts.root) || facts.hasRollups) return status;
  return builtIn('From version 8.15, a cluster with no rollups refuses a first one.', true);
}

export function describeCluster(facts: ClusterFacts): Status {
  const { root, xpack } = facts;
  const license = xpack === 'hidden' ? undefined : xpack?.license;
  return {
    cluster: {
      name: root.cluster_name,
      flavour: root.version.distribution === 'opensearch' ? 'opensearch' : 'elasticsearch',
      version: root.version.number,
      license: license ? { type: license.type, status: license.status } : null,
      security: xpack === 'hidden' || (xpack?.features?.security?.enabled ?? false),
    },
    features: {
      anomaly: describeFeature(facts, 'ml', 'anomaly detection'),
      rollup: describeRollups(facts),
      transform: describeFeature(facts, 'transform', 'transform'),
    },
  };
}

const isRefusal = (error: unknown) => hasStatus(error, 400, 403, 404, 405, 410);

async function gatherFacts(cluster: Cluster): Promise<ClusterFacts> {
  const root = await cluster.request<RootInfo>('GET', path`/`);
  if (typeof root.version?.number !== 'string') {
    throw new Error('The server at this address is not Elasticsearch or OpenSearch');
  }
  if (root.version.distribution === 'opensearch') return { root };
  const xpack = await cluster.request<XpackInfo>('GET', path`/_xpack`).catch((error: unknown) => {
    if (!isRefusal(error)) throw error;
    return hasStatus(error, 403) ? ('hidden' as const) : undefined;
  });
  if (!refusesFirstRollup(root)) return { root, xpack };
  const rollups = await cluster
    .request<estypes.RollupGetJobsResponse>('GET', path`/_rollup/job/_all`)
    .catch((error: unknown) => {
      if (!isRefusal(error)) throw error;
    });
  return { root, xpack, hasRollups: Boolean(rollups?.jobs.length) };
}

/** Asks the cluster what it can do, and again now and then: licences come and go. */
export function watchStatus(transport: Transport, timeoutMs: number): () => Promise<Status> {
  let latest: { status: Promise<Status>; until: number } | undefined;
  const cluster = new Cluster(transport, { status, timeoutMs });

  function status(): Promise<Status> {
    if (!latest || latest.until < Date.now()) {
      const asked = gatherFacts(cluster).then(describeCluster);
      latest = { status: asked, until: Date.now() + REMEMBER_MS };
      asked.catch(() => (latest = undefined));
    }
    return latest.status;
  }
  return status;
}
