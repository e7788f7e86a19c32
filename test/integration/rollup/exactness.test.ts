import sortBy from 'lodash/sortBy';
import { DateTime } from 'luxon';
import { HOUR } from '../../../common/duration';
import { at, comparable, FIELDS, keysAnd, TOTALS, useRollups } from './support';

const rollups = useRollups();
const { api, tidemark } = rollups;

const doc = (time: string, value: number, host: unknown = 'a') => ({ time: at(time), host, value });
const sum = { s: { sum: { field: 'value' } } };
const byDay = (options: object = { fixed_interval: '1d' }, aggs: object = sum) => ({
  t: { date_histogram: { field: 'time', ...options }, aggs },
});
const warningsOf = ({ rollup }: any) => rollup.warnings.map(({ type }: any) => type);

describe('rows', () => {
  it('keep steps and sums that lie beyond the doubles at their ends', async () => {
    const most = Number.MAX_VALUE;
    const documents = [-most, -most, most, most, 8].map((value) => doc('01:00', value));
    const groups = { histogram: { fields: ['value'], interval: 3 } };
    const { id, index } = await rollups.rolled(documents, { groups });
    const rows = (await rollups.rows(index)).map((row: any) =>
      ['histogram.value', 'sum.value', 'avg._count'].map((name) => row[`value.${name}`]),
    );
    expect(sortBy(rows, 0)).toEqual([
      [-most, -most, 2],
      [6, 8, 1],
      [most, most, 2],
    ]);
    expect((await api.post(`/_rollup/job/${id}/_verify`)).differences).toEqual([]);
  });

  it('are distinct for keys that look alike', async () => {
    const long = 'x'.repeat(600);
    const pairs = [
      ['ab', 'c'],
      ['a', 'bc'],
      [null, 'x'],
      ['null', 'x'],
      ['', 'x'],
      ['a","b', 'c'],
      [long, 'a'],
      [long, 'b'],
    ];
    const documents = pairs.map(([host, zone]) => ({ time: at('01:00'), host, zone }));
    const { index } = await rollups.rolled(documents, {
      groups: { terms: { fields: ['host', 'zone'] } },
    });
    const rows = await rollups.rows(index);
    expect(
      rows.map((row: any) => [row['host.terms.value'], row['zone.terms.value']]).sort(),
    ).toEqual(pairs.sort());
  });

  it('span many pages within one bucket', async () => {
    const keys = process.env.TIDEMARK_FAULTS ? 300_000 : 5500;
    const documents = Array.from({ length: keys }, (_, i) => doc('01:00', 1, `host-${i}`));
    const { id, index } = await rollups.rolled([...documents, doc('02:00', 1)]);
    expect((await rollups.get(id)).stats.rollups_indexed).toBe(keys + 1);
    expect(await rollups.totals(index)).toEqual([keys + 1, keys + 1]);
  }, 300_000);

  it('keep 64-bit keys, negative zero and large sums apart and whole', async () => {
    const [big, bigger] = [2n ** 62n + 1n, 2n ** 62n + 2n];
    const source = await rollups.source([], {
      ...FIELDS,
      host: 'long',
      zone: 'double',
      value: 'integer',
    });
    const lines = [
      [big, '-0.0'],
      [big, '0.0'],
      [bigger, '0.0'],
    ].map(
      ([host, zone]) =>
        `{"index":{}}\n{"time":0,"host":${host},"zone":${zone},"value":2000000000}\n`,
    );
    await tidemark.cluster.post(`/${source}/_bulk?refresh=true`, lines.join(''));
    const { id, index } = await rollups.create(source, {
      groups: { terms: { fields: ['host', 'zone'] } },
    });
    await rollups.run(id);
    const aggs = { h: { terms: { field: 'host' }, aggs: { a: { avg: { field: 'value' } } } } };
    const { buckets } = (await rollups.search(index, aggs)).aggregations.h;
    expect(keysAnd(buckets, (b) => [b.doc_count, b.a.value])).toEqual([
      [big, [2, 2e9]],
      [bigger, [1, 2e9]],
    ]);
  });

  it('count a document with several tags once in totals and once under each tag', async () => {
    const documents = [
      doc('01:00', 2, ['x', 'y', 'z']),
      doc('01:10', 3, 'x'),
      doc('02:00', 5, ['y', 'x']),
    ];
    const { index, config } = await rollups.rolled(documents);
    expect(await rollups.totals(index)).toEqual([3, 10]);
    const both = { bool: { filter: [{ term: { host: 'x' } }, { term: { host: 'y' } }] } };
    expect(await rollups.totals(index, both)).toEqual([2, 7]);
    expect((await api.post('/_rollup/job/_preview', config)).multi_valued_fields).toEqual(['host']);
  });

  it('say so where documents have several times', async () => {
    const { id, index } = await rollups.rolled([
      { time: [at('01:00'), at('09:00')], value: 1 },
      { time: at('01:30'), value: 2 },
    ]);
    const answer = await rollups.search(index, byDay({ fixed_interval: '1h', min_doc_count: 1 }));
    expect(answer.aggregations.t.buckets.map(({ s }: any) => s.value)).toEqual([3, 1]);
    expect(warningsOf(answer)).toEqual(['repeated_documents']);
    expect((await rollups.get(id)).health.status).toBe('yellow');
  });

  it('keep their time just before 1970, where a number would be read as a year', async () => {
    const dates = { calendar_interval: '1d', time_zone: '-05:00' };
    const { index } = await rollups.rolled([{ time: 0, value: 1 }], { dates });
    const { aggregations } = await rollups.search(index, byDay(dates));
    expect(keysAnd(aggregations.t.buckets)).toEqual([['1969-12-31T00:00:00.000-05:00', 1]]);
  });

  it('give an ordinary search the right counts', async () => {
    const { index } = await rollups.rolled([doc('01:00', 1), doc('01:10', 1), doc('02:00', 1)]);
    const { h } = await rollups.searchRaw(index, { h: { terms: { field: 'host.terms.value' } } });
    expect(keysAnd(h.buckets)).toEqual([['a', 3]]);
  });

  it('are written only for whole buckets older than the delay', async () => {
    const hour = DateTime.utc().startOf('hour').toMillis() - 2 * HOUR;
    const documents = [10, 40].map((minute, i) => ({ time: hour + minute * 60_000, value: i + 1 }));
    const source = await rollups.source(documents);
    const delayTo = (minute: number) => `${Date.now() - hour - minute * 60_000}ms`;
    const { id, index } = await rollups.create(source, {
      dates: { interval: '1h', delay: delayTo(35) },
    });
    await rollups.run(id);
    expect(await rollups.rows(index)).toEqual([]);
    expect(await rollups.totals(`${index},${source}`)).toEqual([2, 3]);
    await api.post(`/_rollup/job/${id}/_update`, { delay: delayTo(61) });
    await rollups.run(id);
    expect(await rollups.totals(index)).toEqual([2, 3]);
  });

  it('hold only what the job’s query matches, as does the raw part of a search', async () => {
    const documents = [doc('01:00', 1), doc('01:10', 10, 'b')];
    const { index, source } = await rollups.rolled(documents, { query: { term: { host: 'a' } } });
    await tidemark.addDocuments(source, [doc('05:00', 2), doc('05:10', 20, 'b')]);
    expect(await rollups.totals(index)).toEqual([1, 1]);
    expect(await rollups.totals(`${source},${index}`)).toEqual([2, 3]);
  });
});

describe('a search', () => {
  it('gives days in the job’s zone, and refuses another', async () => {
    const time_zone = 'America/New_York';
    const documents = [doc('2024-01-02T03:00Z', 1), doc('2024-01-02T06:00Z', 1)];
    const { index } = await rollups.rolled(documents, {
      dates: { calendar_interval: '1h', time_zone },
    });
    const { aggregations } = await rollups.search(index, byDay({ interval: 'day', time_zone }));
    expect(keysAnd(aggregations.t.buckets)).toEqual([
      ['2024-01-01T00:00:00.000-05:00', 1],
      ['2024-01-02T00:00:00.000-05:00', 1],
    ]);
    expect(await rollups.refusal(index, byDay({ interval: 'day' }))).toContain(time_zone);
  });

  it('weighs averages, and ranks by documents rather than rows', async () => {
    const { index } = await rollups.rolled([
      doc('01:00', 10, 'x'),
      ...[1, 2, 3].map(() => doc('02:00', 20, 'x')),
      ...['01:00', '02:00', '03:00'].map((time) => doc(time, 30, 'y')),
    ]);
    const top = async (order?: object) => {
      const aggs = {
        h: { terms: { field: 'host', size: 1, order }, aggs: { a: { avg: { field: 'value' } } } },
      };
      const { h } = (await rollups.search(index, aggs)).aggregations;
      return [...keysAnd(h.buckets, ({ a }) => a.value), h.sum_other_doc_count];
    };
    expect(await top()).toEqual([['x', 17.5], 3]);
    expect(await top({ a: 'desc' })).toEqual([['y', 30], 4]);
  });

  it('finds the top term that leads in neither the rolled nor the raw data', async () => {
    const leaders = (time: string, name: string) =>
      Array.from({ length: 1200 }, (_, i) => doc(time, 10, `${name}${i}`));
    const { index, source } = await rollups.rolled([
      ...leaders('01:00', 'old'),
      doc('01:00', 6, 'both'),
    ]);
    await tidemark.addDocuments(source, [...leaders('05:00', 'new'), doc('05:00', 6, 'both')]);
    const aggs = { h: { terms: { field: 'host', size: 1, order: { s: 'desc' } }, aggs: sum } };
    const answer = await rollups.search(`${source},${index}`, aggs);
    expect(answer.aggregations.h).toMatchObject({ buckets: [{ key: 'both', s: { value: 12 } }] });
    expect(warningsOf(answer)).toEqual([]);
  });

  it('reads a bucket that a range cuts from the raw data, or else says what it did', async () => {
    const { index, source } = await rollups.rolled([
      doc('01:10', 1),
      doc('01:40', 2),
      doc('02:10', 4),
    ]);
    const query = { range: { time: { gte: '2024-01-01T01:20:00Z' } } };
    const ask = async (indices: string) => {
      const answer = await rollups.search(indices, TOTALS, query);
      return [
        answer.aggregations.sum.value,
        ...answer.rollup.warnings.map(({ reason }: any) => reason),
      ];
    };
    const rounded = [7, expect.stringContaining('nearest boundary, 2024-01-01T01:00:00.000Z')];
    expect(await ask(`${source},${index}`)).toEqual([6]);
    expect(await ask(index)).toEqual(rounded);
    await rollups.deleteRaw(source, { term: { value: 1 } });
    expect(await ask(`${source},${index}`)).toEqual(rounded);
  });

  describe('over one job', () => {
    let job: Awaited<ReturnType<typeof rollups.rolled>>;
    beforeAll(async () => {
      const groups = {
        terms: { fields: ['host'] },
        histogram: { fields: ['value'], interval: 10 },
      };
      const metrics = [
        { field: 'value', metrics: ['sum'] },
        { field: 'time', metrics: ['max'] },
      ];
      job = await rollups.rolled([doc('01:10', 15), doc('03:10', 25, '__proto__')], {
        groups,
        metrics,
      });
    });

    it.each([
      [{ term: { zone: 'a' } }, 'the field [zone]'],
      [{ term: { time: 0 } }, 'takes a [range] query'],
      [{ range: { value: { gte: 15 } } }, 'multiples of 10'],
      [{ range: { value: { lte: 20 } } }, '[gte] and [lt]'],
      [{ range: { time: { gte: 'yesterday' } } }, 'failed to parse date [yesterday]'],
      [{ bool: { must: { query_string: { query: 'a' } } } }, 'Unsupported Query'],
    ])('refuses the query %j', async (query, reason) => {
      expect(await rollups.refusal(job.index, sum, query)).toContain(reason);
    });

    it('keeps names, metadata, formats and typed keys', async () => {
      const aggs = JSON.parse(`{
        "constructor": { "terms": { "field": "host" }, "meta": { "colour": "red" } },
        "latest": { "max": { "field": "time" } },
        "t": { "date_histogram": { "field": "time", "interval": "2h", "offset": "+1h", "format": "HH", "keyed": true } }
      }`);
      // Elasticsearch 8 no longer takes a bare `interval` in an ordinary search.
      const body = JSON.stringify({ size: 0, aggs }).replace('"interval"', '"fixed_interval"');
      for (const params of ['', '?typed_keys=true']) {
        const raw = await tidemark.cluster.post(`/${job.source}/_search${params}`, body);
        const { aggregations } = await rollups.search(job.index, aggs, undefined, params);
        expect(Object.entries(aggregations).sort()).toEqual(
          Object.entries(raw.aggregations).sort(),
        );
      }
    });

    it('neither reads nor double counts a copy of its rows that has no metadata', async () => {
      const copy = tidemark.name('copy');
      await tidemark.addDocuments(copy, await rollups.rows(job.index));
      expect(await rollups.refusal(copy, sum)).toContain('[_meta]');
      expect((await rollups.search(`${job.index},${copy}`, sum)).aggregations.s.value).toBe(40);
    });

    it('refuses a second rollup index, and owns up to a raw index that no job rolls up', async () => {
      const other = await rollups.rolled([doc('01:00', 1), doc('09:00', 2)]);
      expect(await rollups.refusal(`${job.index},${other.index}`, sum)).toContain(
        'one rollup index',
      );
      const answer = await rollups.search(`${job.index},${other.source}`, sum);
      expect([answer.aggregations.s.value, ...warningsOf(answer)]).toEqual([
        42,
        'raw_index_outside_job',
      ]);
    });
  });
});

describe('several jobs in one index', () => {
  const runInto = async (rollup_index: string, source: string, options: object = {}) => {
    const job = await rollups.create(source, { rollup_index, ...options });
    await rollups.run(job.id);
    return job;
  };

  it('add up where their sources are different indices', async () => {
    const index = tidemark.name('daily');
    const sources = await Promise.all(
      [3, 5, 7].map((value, i) => rollups.source([doc(`2024-01-0${i + 1}T01:00Z`, value)])),
    );
    await Promise.all(sources.map((source) => runInto(index, source)));
    const sums = async (indices: string) =>
      (await rollups.search(indices, byDay())).aggregations.t.buckets.map(({ s }: any) => s.value);
    expect(await sums(index)).toEqual([3, 5, 7]);
    await tidemark.addDocuments(sources[0]!, [doc('2024-01-01T09:00Z', 10)]);
    expect(await sums([index, ...sources].join())).toEqual([13, 5, 7]);

    const coarse = await runInto(index, await rollups.source([doc('01:00', 1)]), {
      dates: { fixed_interval: '2d' },
    });
    expect(await rollups.refusal(index, byDay())).toContain(`Job [${coarse.id}]`);
  });

  it('count once where one source holds the other, and refuse where they may overlap', async () => {
    const source = await rollups.source([doc('01:00', 1), doc('01:00', 2, 'b')]);
    const index = tidemark.name('overlap');
    const only = (host: string) => runInto(index, source, { query: { term: { host } } });
    const [a, b] = [await only('a'), await only('b')];
    expect(await rollups.refusal(index, sum)).toContain('would count twice');
    expect(await rollups.totals(index, undefined, `?job=${a.id},${b.id}`)).toEqual([2, 3]);
    await runInto(index, `${source}*`);
    expect(await rollups.totals(index)).toEqual([2, 3]);
  });

  it('answer from the coarsest, and from a finer one where that has rolled up more', async () => {
    const source = await rollups.source([doc('01:00', 1), doc('2024-01-02T01:00Z', 2)]);
    const index = tidemark.name('chained');
    const daily = await runInto(index, source, { dates: { fixed_interval: '1d' } });
    await rollups.deleteRaw(source, { term: { value: 1 } });
    await tidemark.addDocuments(source, [doc('2024-01-03T01:00Z', 4)]);
    const hourly = await runInto(index, source);
    const { aggregations, rollup } = await rollups.search(index, byDay());
    expect(comparable(aggregations).t.buckets.map(({ s }: any) => s.value)).toEqual([1, 2, 4]);
    expect(rollup.jobs.map(({ job_id }: any) => job_id)).toEqual([daily.id, hourly.id]);
    const hours = await rollups.search(index, byDay({ fixed_interval: '12h' }));
    expect(warningsOf(hours)).toEqual(['job_left_out']);
  });

  it('must agree on the type of a terms field', async () => {
    const { index } = await rollups.rolled([doc('01:00', 1)]);
    const numbered = await rollups.source([], { ...FIELDS, host: 'long' });
    await expect(rollups.create(numbered, { rollup_index: index })).rejects.toThrow('cannot share');
  });
});
