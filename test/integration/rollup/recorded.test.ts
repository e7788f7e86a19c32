import { readFileSync } from 'node:fs';
import { omit, sortBy } from 'lodash';
import { describeWithSharedData, sharedPath } from '../../support/shared_data';
import { comparable, useRollups } from './support';

const readLines = (...path: string[]) =>
  readFileSync(sharedPath('data', ...path), 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

/** Within what Elasticsearch loses by storing metrics as 32-bit floats. */
function nearly(value: any, name = ''): any {
  if (Array.isArray(value)) return value.map((item) => nearly(item));
  if (typeof value === 'number' && name === 'value')
    return expect.closeTo(value, -Math.log10(value * 2e-7 || 1e-9));
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, nearly(inner, key)]));
}

describeWithSharedData('the web logs, against what Elasticsearch answered', () => {
  const rollups = useRollups();
  const { api, tidemark } = rollups;
  const recorded = new Map<string, any>();

  /** The recorded exchange, with this test's own index names. */
  const exchange = (about: string) =>
    JSON.parse(
      JSON.stringify(recorded.get([...recorded.keys()].find((key) => key.startsWith(about))!))
        .replaceAll('weblogs', tidemark.name('weblogs'))
        .replace('"dc"', `"${tidemark.name('dc')}"`),
    );

  async function replay(about: string) {
    const { request, ...expected } = exchange(about);
    return { expected, actual: await api.send(request.method, request.path, request.body) };
  }

  beforeAll(async () => {
    for (const line of readLines('elastic-results', 'rollup.ndjson'))
      recorded.set(line.about, line);
    const { properties } = recorded.get('source mapping').response.weblogs.mappings;
    await tidemark.createIndex('weblogs', properties, readLines('weblogs', 'access.ndjson'));
    await tidemark.createIndex('dc', { a: 'long' });
    await replay('create');
    await rollups.run('hourly');
  });

  it('writes the same rows', async () => {
    const order = ['time.date_histogram.timestamp', 'method.terms.value', 'response.terms.value'];
    const sorted = (rows: any[]) =>
      sortBy(
        rows,
        [...order, 'bytes.histogram.value'].map((name) => (row: any) => row[name]),
      );
    const rows = await rollups.rows(tidemark.name('weblogs_rollup'));
    expect(sorted(rows).map((row) => omit(row, '_doc_count'))).toEqual(
      sorted(exchange('every row').response.hits.hits.map((hit: any) => hit._source)),
    );
    expect(rows.every((row: any) => row._doc_count === row['time.date_histogram._count'])).toBe(
      true,
    );
  });

  it('describes the job alike', async () => {
    const { expected, actual } = await replay('get');
    const [{ config, status, stats }] = expected.response.jobs;
    expect(actual.body.jobs[0].config).toEqual(config);
    expect(actual.body.jobs[0].status).toMatchObject(status);
    expect(Object.keys(actual.body.jobs[0].stats)).toEqual(Object.keys(stats));
    expect(actual.body.jobs[0].stats).toMatchObject({
      documents_processed: 10_000,
      rollups_indexed: 500,
    });
  });

  it.each(['get an unknown job', 'capabilities by source', 'capabilities by rollup index'])(
    'gives the same answer: %s',
    async (about) => {
      const { expected, actual } = await replay(about);
      expect(actual.body).toEqual(expected.response);
    },
  );

  it.each(['metrics alone', 'nested', 'query and histogram', 'rolled and raw together'])(
    'gives the same aggregations: %s',
    async (about) => {
      const { expected, actual } = await replay(about);
      expect(actual.body.aggregations).toEqual(
        nearly(comparable(expected.response.aggregations, 17)),
      );
      expect(actual.body.hits).toEqual(expected.response.hits);
    },
  );

  it.each([
    'start an unknown job',
    'interval is no multiple',
    'calendar over fixed',
    'other zone',
    'field not rolled up',
    'hits requested',
    'missing field',
    'metric on a keyword',
  ])('refuses in the same words: %s', async (about) => {
    const { expected, actual } = await replay(about);
    const { type, reason } = expected.response.error;
    expect(actual.status).toBe(expected.status);
    expect(actual.body.error).toMatchObject({ type, reason: expect.stringContaining(reason) });
  });

  it.each([
    ['same id again', 409],
    ['pattern matches its own rollup index', 400],
    ['unknown metric', 400],
    ['calendar multiple', 400],
    ['unknown zone', 400],
    ['target is an ordinary index', 400],
  ])('refuses too: %s', async (about, status) => {
    expect((await replay(about)).actual.status).toBe(status);
  });

  it('keeps every byte, and answers the value count that Elasticsearch fails on', async () => {
    expect((await replay('metrics alone')).actual.body.aggregations.sum.value).toBe(2_747_282_740);
    expect((await replay('value_count')).actual.body.aggregations.n.value).toBe(9331);
  });

  it('previews the rows that the job wrote', async () => {
    const { body } = exchange('create').request;
    const { rows, estimate } = await api.post('/_rollup/job/_preview', { ...body, id: 'hourly' });
    expect(estimate).toMatchObject({
      source_documents: 10_000,
      rollup_rows: 500,
      rows_exact: true,
    });
    expect(rows).toHaveLength(20);
    expect(await rollups.rows(body.rollup_index)).toEqual(expect.arrayContaining(rows));
  });
});
