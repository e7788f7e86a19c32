import { eventually } from '../../../support/http';
import type { HttpClient } from '../../../support/http';
import type { TestTidemark } from '../../../support/tidemark';
import { both, createSource, deleteDocuments } from './case';
import type { Feature, Given } from './case';
import { rollupConfig } from './rollup_cases';
import { transformConfig } from './transform_cases';

export function nativeRollupCases(data: TestTidemark): Feature {
  const JOB = `/_rollup/job/${data.name('job')}`;
  const CREATE = `PUT ${JOB}?runner=elasticsearch`;
  const body = rollupConfig(data);

  const nothing: Given = () => createSource(data, 4);
  const created = both(nothing, () => data.cluster.put(JOB, body));
  const waiting = both(created, () => data.cluster.post(`${JOB}/_start`));
  const stopped = both(nothing, async () => {
    await data.cluster.put(JOB, { ...body, cron: '* * * * * ?' });
    await data.cluster.post(`${JOB}/_start`);
    await eventually(async () =>
      expect((await data.cluster.get(JOB)).jobs).toMatchObject([
        { stats: { rollups_indexed: 8 }, status: { job_state: 'started' } },
      ]),
    );
    await data.cluster.post(`${JOB}/_stop?wait_for_completion=true`);
    await deleteDocuments(data, body.index_pattern, { match_all: {} });
  });
  const deleted = both(stopped, () => data.cluster.delete(JOB));
  const givingUp = `DELETE ${JOB}`;

  return {
    name: 'native rollup',
    views: [JOB],
    parts: [`/${data.prefix}*/_rollup/data`],
    async removeNative() {
      await data.cluster.send('POST', `${JOB}/_stop?wait_for_completion=true`);
      await data.cluster.send('DELETE', JOB);
    },
    cases: [
      { given: nothing, request: CREATE, body },
      { given: created, request: `POST ${JOB}/_start` },
      { given: waiting, request: `POST ${JOB}/_stop?wait_for_completion=true` },
      { given: waiting, request: `DELETE ${JOB}?force=true` },
      { given: stopped, request: `POST ${JOB}/_adopt`, givingUp },
      { given: stopped, request: `DELETE ${JOB}?delete_data=true`, staysGreen: true },
      { given: deleted, request: `PUT ${JOB}?existing_data=keep`, body, givingUp },
      { given: deleted, request: `${CREATE}&existing_data=delete`, body },
    ],
  };
}

export function nativeTransformCases(data: TestTidemark): Feature {
  // Elasticsearch refuses a transform that has the id of a rollup job.
  const JOB = `/_transform/${data.name('pivot')}`;
  const body = transformConfig(data);

  const finishes = (api: HttpClient) =>
    eventually(async () =>
      expect((await api.get(`${JOB}/_stats`)).transforms).toMatchObject([
        { state: 'stopped', checkpointing: { last: { checkpoint: 1 } } },
      ]),
    );

  const nothing: Given = () => createSource(data, 2);
  const created = both(nothing, () => data.cluster.put(JOB, body));
  const finished = both(created, (api) => api.post(`${JOB}/_start`).then(() => finishes(api)));

  return {
    name: 'native transform',
    views: [JOB, `${JOB}/_stats`],
    removeNative: () => data.cluster.send('DELETE', `${JOB}?force=true`),
    cases: [
      { given: nothing, request: `PUT ${JOB}?runner=elasticsearch`, body },
      { given: created, request: `POST ${JOB}/_update`, body: { description: 'New' } },
      // Elasticsearch leaves a finished batch transform started if it is started again.
      {
        given: created,
        request: `POST ${JOB}/_start`,
        afterwards: finishes,
        setsGoing: true,
        adds: true,
      },
      { given: finished, request: `POST ${JOB}/_reset` },
      { given: finished, request: `DELETE ${JOB}?delete_dest_index=true`, staysGreen: true },
    ],
  };
}
