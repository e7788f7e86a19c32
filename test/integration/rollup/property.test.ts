import fc from 'fast-check';
import { SCENARIO_FIELDS, scenarios } from './scenarios';
import { comparable, describeOnElasticsearch, useRollups } from './support';
import type { Rollups } from './support';

const SEED = Number(process.env.TIDEMARK_TEST_SEED ?? 20_240_331);
const RUNS = Number(process.env.TIDEMARK_TEST_RUNS ?? 5);
const OPTIONS = { seed: SEED, endOnFailure: true };
const TIMEOUT_MS = RUNS * 60_000;

const groups = {
  terms: { fields: ['host', 'code'] },
  histogram: { fields: ['size'], interval: 10 },
};

async function expectSameAnswers(
  rollups: Rollups,
  indices: string,
  truth: string,
  searches: any[],
) {
  for (const search of searches) {
    const [answer, raw] = await Promise.all([
      rollups.search(indices, search.aggs, search.query),
      rollups.searchRaw(truth, search.aggs, search.query),
    ]);
    expect({
      search,
      warnings: answer.rollup.warnings,
      ...comparable(answer.aggregations),
    }).toEqual({
      search,
      warnings: [],
      ...comparable(raw),
    });
  }
}

describe('the built-in runner', () => {
  // Every page is a step of its own, so that stops and restarts fall between them.
  const rollups = useRollups('tidemark', { settings: { stepMs: 1 } });
  const { api, tidemark } = rollups;

  it(
    'answers as the raw data does, across stops, restarts, late data and deletion',
    () =>
      fc.assert(
        fc.asyncProperty(
          scenarios('tidemark'),
          async ({ dates, first, late, fresh, cut, searches }) => {
            const source = await rollups.source(first, SCENARIO_FIELDS);
            const truth = await rollups.source([...first, ...late, ...fresh], SCENARIO_FIELDS);
            const { id, index } = await rollups.create(source, {
              dates,
              groups,
              repair_window: '7d',
            });
            const both = `${source},${index}`;

            await api.post(`/_rollup/job/${id}/_start`);
            await api.post(`/_rollup/job/${id}/_schedule_now`);
            await rollups.stop(id);
            await expectSameAnswers(rollups, both, source, searches.slice(0, 1));
            await api.post(`/_rollup/job/${id}/_start`);
            await tidemark.restart();
            await rollups.run(id);
            await tidemark.addDocuments(source, late);
            await rollups.run(id);
            await expectSameAnswers(rollups, index, source, searches);
            expect((await api.post(`/_rollup/job/${id}/_verify`)).differences).toEqual([]);

            await tidemark.addDocuments(source, fresh);
            const query = { range: { time: { gte: cut } } };
            await expectSameAnswers(rollups, both, truth, [{ ...searches[0], query }]);
            await rollups.deleteRaw(source, { range: { time: { lt: cut } } });
            await api.post(`/_rollup/job/${id}/_repair`);
            await expectSameAnswers(rollups, both, truth, searches);
            await tidemark.cluster.delete(`/${both},${truth}`);
          },
        ),
        { ...OPTIONS, numRuns: RUNS },
      ),
    TIMEOUT_MS,
  );
});

describeOnElasticsearch('a native job', () => {
  const rollups = useRollups('elasticsearch');

  it(
    'answers as the raw data does, before and after it is adopted',
    () =>
      fc.assert(
        fc.asyncProperty(
          scenarios('elasticsearch'),
          async ({ dates, first, late, fresh, searches }) => {
            const { id, index, source } = await rollups.rolled(
              first,
              { dates, groups },
              SCENARIO_FIELDS,
            );
            await expectSameAnswers(rollups, index, source, searches);
            await rollups.tidemark.addDocuments(source, fresh);
            await expectSameAnswers(rollups, `${index},${source}`, source, searches);
            await rollups.api.post(`/_rollup/job/${id}/_adopt`);
            await rollups.tidemark.addDocuments(source, late);
            await rollups.run(id);
            await rollups.api.post(`/_rollup/job/${id}/_repair`);
            await expectSameAnswers(rollups, index, source, searches);
          },
        ),
        { ...OPTIONS, numRuns: RUNS },
      ),
    TIMEOUT_MS,
  );
});
