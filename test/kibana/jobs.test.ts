import {
  ANOMALY,
  createSource,
  hasRead,
  HOURS,
  ROLLUP,
  SAMPLE_JOBS,
  SECRET,
  TRANSFORM,
} from '../integration/security/sample_jobs';
import type { Placement, SampleJob } from '../integration/security/sample_jobs';
import { useTeam } from '../integration/security/team';
import { eventually, httpClient } from '../support/http';
import { KibanaNode } from './kibana_node';
import { KIBANA_FOLDER, useKibana } from './kibana_under_test';

const kibana = useKibana();
const team = useTeam(kibana);
const { cluster } = kibana;
const withFolder = KIBANA_FOLDER ? test : test.skip;

const sumIn = async (index: string, field: string) =>
  (await cluster.admin.post(`/${index}/_search`, { size: 0, aggs: { sum: { sum: { field } } } }))
    .aggregations.sum.value;

/** The output holds each source document once, and the spike is the worst anomaly. */
async function expectOutput(sample: SampleJob, job: Placement) {
  const total = await sumIn(job.source, 'value');
  await eventually(async () => {
    if (sample === ROLLUP) expect(await sumIn(job.destination, 'value.sum.value')).toBe(total);
    if (sample === TRANSFORM) expect(await sumIn(job.destination, 'total')).toBe(total);
    if (sample !== ANOMALY) return;
    const { records } = await team.viewer.api.get(`${sample.base}/${job.id}/results/records`);
    expect(records[0]).toMatchObject({ partition_field_value: SECRET, actual: [5000] });
  });
}

async function startAll(name: string, source: string, copies = 1) {
  const jobs: Array<[SampleJob, Placement]> = [];
  for (const sample of SAMPLE_JOBS.flatMap((one) => Array(copies).fill(one))) {
    jobs.push([sample, await team.create(sample, name, { source })]);
  }
  await Promise.all(jobs.map(([sample, { id }]) => sample.start(team.operator.api, id)));
  return jobs;
}

async function expectAllDone(jobs: Array<[SampleJob, Placement]>, documents: number) {
  for (const [sample, job] of jobs) {
    await hasRead(team.operator.api, sample, job.id, documents);
    await expectOutput(sample, job);
  }
}

async function workerTasks(): Promise<any[]> {
  const { hits } = await cluster.admin.post('/.kibana_task_manager/_search', {
    query: { term: { 'task.taskType': 'tidemark:worker' } },
  });
  return hits.hits.map(({ _source }: any) => _source.task);
}

test('jobs of all three kinds run, in a fixed number of tasks', async () => {
  await expectAllDone(await startAll('run', team.source, 2), 2 * HOURS);
  expect(await workerTasks()).toHaveLength(4);
});

test("the API keeps Elasticsearch's errors and 64-bit integers", async () => {
  const { http, api } = team.admin;
  expect(await api.send('GET', '/_transform/no-such')).toMatchObject({
    status: 404,
    body: { status: 404, error: { type: 'resource_not_found_exception' } },
  });
  expect((await api.send('PUT', '/_transform/broken', '{')).body.error.type).toBe(
    'parse_exception',
  );
  const [index, id] = [cluster.name('long'), 2n ** 63n - 1n];
  await cluster.admin.put(`/${index}/_doc/1?refresh=true`, { id });
  const body = { query: { term: { id } } };
  const { hits } = await http.post('/internal/tidemark/sources/_search', { index, body });
  expect(hits.hits[0]._source).toEqual({ id });
});

test("an upload may be larger than Kibana's default limit of 1 MB", async () => {
  const index = cluster.name('upload');
  const upload = `/internal/tidemark/upload/${index}`;
  const documents = Array(3000).fill(JSON.stringify({ text: 'é'.repeat(500) }));
  await team.admin.http.put(upload, { fields: [{ field: 'text', type: 'text' }] });
  await team.admin.http.post(`${upload}/_documents`, { id: 'first', documents });
  await team.admin.http.post(`${upload}/_finish`);
  expect((await cluster.admin.get(`/${index}/_count`)).count).toBe(3000);
});

test('a job that Elasticsearch runs is listed beside the built-in ones', async () => {
  const { id: builtIn, ...job } = await team.create(TRANSFORM, 'beside');
  const id = `${builtIn}-native`;
  const body = TRANSFORM.body({ ...job, id, destination: `${job.destination}-native` });
  await kibana.superuser.put(`/api/tidemark/_transform/${id}`, body);
  const { transforms } = await kibana.superuser.get(`/api/tidemark/_transform/${builtIn}*`);
  await kibana.superuser.delete(`/api/tidemark/_transform/${id}`);
  expect(transforms.map(({ runner }: any) => runner)).toEqual(['tidemark', 'elasticsearch']);
});

withFolder.each(['SIGTERM', 'SIGKILL'] as const)(
  'jobs go on by themselves after a restart by %s',
  async (signal) => {
    const { index } = await createSource(cluster, `logs-${signal.toLowerCase()}`);
    const jobs = await startAll('restart', index);
    await expectAllDone(jobs, 2 * HOURS);
    const [rollup, transform] = jobs.slice(1).map(([, job]) => job);
    const triggers = async () =>
      (await ROLLUP.progress(team.operator.api, rollup!.id)).stats.stats.trigger_count;
    const justStarted = await startAll('cut', index);
    await kibana.node!.stop(signal);

    await cluster.admin.post(`/${index}/_doc?refresh=true`, {
      time: Date.now(),
      host: 'new',
      value: 0,
    });
    await kibana.node!.start();
    const before = await triggers();
    await eventually(async () => expect(await triggers()).toBeGreaterThan(before), 180_000);
    await eventually(async () => {
      expect((await cluster.admin.get(`/${transform!.destination}/_count`)).count).toBe(3);
    }, 180_000);
    for (const [sample, job] of [...jobs, ...justStarted]) await expectOutput(sample, job);
  },
);

withFolder('two nodes share the jobs, and none runs twice', async () => {
  const second = await new KibanaNode(KIBANA_FOLDER!).start();
  try {
    const { index } = await createSource(cluster, 'logs-shared', 2000);
    const owners = new Set<string>();
    const noteOwners = async () => {
      for (const { ownerId } of await workerTasks()) if (ownerId) owners.add(ownerId);
    };
    const watching = eventually(async () => {
      await noteOwners();
      expect(owners.size).toBe(2);
    }, 400_000);
    const jobs = await startAll('shared', index, 3);
    // The counts are exact, so a step that was stored twice would show.
    await expectAllDone(jobs, 4000);
    await watching;

    const { authorization } = team.operator;
    const elsewhere = httpClient(`${second.url}/api/tidemark`, { authorization });
    for (const [sample, { id }] of jobs) {
      await hasRead(elsewhere, sample, id, 4000);
      await sample.stop(elsewhere, id);
      await eventually(async () => expect(await cluster.keysOf('operator', id)).toEqual([]));
    }
  } finally {
    await second.close();
  }
});
