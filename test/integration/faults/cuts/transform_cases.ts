import { eventually } from '../../../support/http';
import type { HttpClient } from '../../../support/http';
import type { TestTidemark } from '../../../support/tidemark';
import { both, createSource, deleteDocuments, documentAt, HOURS } from './case';
import type { Feature, Given } from './case';

export const transformConfig = (data: TestTidemark) => ({
  source: { index: data.name('source') },
  dest: { index: data.name('hosts') },
  pivot: {
    group_by: { host: { terms: { field: 'host' } } },
    aggs: { total: { sum: { field: 'value' } } },
  },
});

export function transformCases(data: TestTidemark): Feature {
  const JOB = '/_transform/job';
  const source = data.name('source');
  const aliases = [{ alias: data.name('current'), move_on_creation: true }];
  const body = {
    ...transformConfig(data),
    dest: { index: data.name('hosts'), aliases },
    sync: { time: { field: 'time' } },
    frequency: '1h',
  };

  const reaches = (checkpoint: number) => (api: HttpClient) =>
    eventually(async () => {
      const [stats] = (await api.get(`${JOB}/_stats`)).transforms;
      expect(stats).toMatchObject({ state: 'started', checkpointing: { last: { checkpoint } } });
    }, 10_000);
  const run = (api: HttpClient) => api.post(`${JOB}/_start`).then(() => reaches(1)(api));
  const workingTo = (checkpoint: number) => ({ afterwards: reaches(checkpoint), setsGoing: true });

  const nothing: Given = () => createSource(data, 2);
  const created = both(nothing, (api) => api.put(`${JOB}?runner=tidemark`, body));
  const aliasTaken = both(created, async () =>
    data.cluster.put(`/${await data.createIndex('older', {})}/_alias/${aliases[0].alias}`),
  );
  const running = both(created, run);
  const behind = both(running, () => data.addDocuments(source, [documentAt(HOURS + 0.33, 'c')]));
  const stopped = both(running, (api) => api.post(`${JOB}/_stop?wait_for_completion=true`));
  const stale = both(stopped, async () => {
    await deleteDocuments(data, source, { term: { host: 'b' } });
    await data.addDocuments(source, [documentAt(1, 'late')]);
  });
  const moved = { dest: { index: data.name('moved'), aliases } };

  return {
    name: 'transform',
    views: ['/_transform/job*', '/_transform/job*/_stats'],
    cases: [
      { given: nothing, request: `PUT ${JOB}?runner=tidemark`, body },
      { given: aliasTaken, request: `POST ${JOB}/_start`, ...workingTo(1) },
      { given: created, request: `POST ${JOB}/_start?from=2024-01-02T05:00:00Z`, ...workingTo(1) },
      { given: behind, request: `POST ${JOB}/_schedule_now`, ...workingTo(2) },
      { given: running, request: `POST ${JOB}/_update`, body: moved, setsGoing: true },
      { given: running, request: `POST ${JOB}/_stop` },
      { given: running, request: `POST ${JOB}/_stop?wait_for_checkpoint=true` },
      { given: running, request: 'POST /_transform/jo*/_stop?force=true&wait_for_completion=true' },
      { given: running, request: `POST ${JOB}/_reset?force=true` },
      { given: running, request: `DELETE ${JOB}?force=true` },
      { given: running, request: `DELETE ${JOB}?force=true&delete_dest_index=true` },
      { given: stopped, request: `POST ${JOB}/_update`, body: { description: 'New' } },
      { given: stopped, request: `POST ${JOB}/_reset`, afterwards: run },
      { given: stopped, request: `DELETE ${JOB}` },
      { given: stopped, request: `DELETE ${JOB}?delete_dest_index=true` },
      {
        given: stale,
        request: `POST ${JOB}/_repair`,
        tallies: /^(last_repair|documents_(indexed|deleted))$/,
      },
    ],
  };
}
