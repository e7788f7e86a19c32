import uniqueId from 'lodash/uniqueId';
import { httpClient } from '../../support/http';
import type { HttpClient } from '../../support/http';
import { create, createSource, hasRead, HOURS, placementOf, remove } from './sample_jobs';
import type { Placement, SampleJob } from './sample_jobs';
import type { SecuredCluster } from './secured_cluster';

/** Kibana or the standalone server, as the access tests need it. */
export interface SecuredHost {
  cluster: SecuredCluster;
  url(): string;
  /** The documented roles that open this host. */
  roles: { read: string; all: string };
  /** Everything that the host has stored or logged, as text. */
  traces(): Promise<string>;
}

export interface Person {
  /** From the host's root. */
  http: HttpClient;
  api: HttpClient;
  authorization: string;
}

export function signIn(url: () => string, authorization: string): Person {
  const headers = { authorization, 'x-elastic-internal-origin': 'tests' };
  const api = httpClient(() => `${url()}/api/tidemark`, headers);
  return { authorization, api, http: httpClient(url, headers) };
}

/** People with the documented roles, their source, and the jobs that tests make over it. */
export function useTeam(host: SecuredHost) {
  const { cluster, roles } = host;
  const made: Array<[SampleJob, string]> = [];

  const signedIn = (authorization: string) => signIn(host.url, authorization);

  const team = {
    source: '',
    operator: undefined as unknown as Person,
    viewer: undefined as unknown as Person,
    /** May do all that an operator may, even with the team's output, but over other sources. */
    outsider: undefined as unknown as Person,
    admin: undefined as unknown as Person,
    signedIn,
    add: async (name: string, ...given: Array<string | object>) =>
      signedIn(await cluster.addUser(name, ...given)),

    /** The operator's role, with other privileges on the sources. */
    operatorOver(sources: object) {
      const [own, ...output] = cluster.documentedRole('team_operator').indices;
      return { indices: [{ ...own, ...sources }, ...output] };
    },

    async create(sample: SampleJob, name: string, options: Partial<Placement> = {}, by?: Person) {
      const job = { ...placementOf(cluster, uniqueId(`${name}-`), team.source), ...options };
      made.push([sample, job.id]);
      await create((by ?? team.operator).api, sample, job);
      return job;
    },

    async run(sample: SampleJob, name: string, by?: Person) {
      const job = await team.create(sample, name, {}, by);
      const { api } = by ?? team.operator;
      await sample.start(api, job.id);
      await hasRead(api, sample, job.id, 2 * HOURS);
      return job;
    },
  };

  beforeAll(async () => {
    team.source = (await createSource(cluster, 'logs-app')).index;
    await createSource(cluster, 'other-app', 5);
    team.operator = await team.add('operator', 'team_operator', roles.all);
    team.viewer = await team.add('viewer', 'team_viewer', roles.read);
    const others = team.operatorOver({ names: [cluster.name('other-*')] });
    team.outsider = await team.add('outsider', others, roles.all);
    const everything = { indices: [{ names: ['*'], privileges: ['all'] }] };
    team.admin = await team.add('admin', everything, roles.all);
  });

  afterEach(async () => {
    for (const [sample, id] of made.splice(0)) await remove(team.admin.api, sample, id);
  });

  return team;
}

export type Team = ReturnType<typeof useTeam>;
