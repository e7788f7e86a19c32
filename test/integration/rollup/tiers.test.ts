import { omit, range, sortBy } from 'lodash';
import { describeUnless, whyNoElasticsearch } from '../../support/cluster_kind';
import { eventually } from '../../support/http';
import { expectPercentiles, seeded, valuesOf } from './exact_values';
import { ALL_METRICS, at, comparable, ELASTICSEARCH } from './support';
import { FIELDS, useRollups } from './support';
import type { Rollups } from './support';

const MINUTE = 60_000;
const DAY = 1440 * MINUTE;
const ZONE = 'Europe/Berlin';
/** Midnight in that zone. Its clocks go forward on the second day. */
const START = at('2024-03-29T23:00Z');
const DAYS_END = at('2024-04-01T22:00Z');

const fields = { ...FIELDS, user: 'keyword' };
const metrics = [
  { field: 'value', metrics: [...ALL_METRICS, 'percentiles'] },
  { field: 'user', metrics: ['cardinality'] },
];
const AGGS = {
  n: { filter: { match_all: {} } },
  avg: { avg: { field: 'value' } },
  max: { max: { field: 'value' } },
  users: { cardinality: { field: 'user', precision_threshold: 1000 } },
};

const random = seeded(3);
const documents = range(300).map((i) => ({
  _id: String(i),
  time: START + (17 + i * 16) * MINUTE,
  host: i % 10 ? `h${i % 3}` : ['h0', 'h1'],
  zone: `z${i % 2}`,
  value: i % 11 ? Math.round(random() * 4000) / 4 - 200 : undefined,
  user: `u${Math.floor(random() * 80)}`,
}));
const between = (gte: number, lt?: number) => ({ range: { time: { gte, lt } } });

function suite(rollups: Rollups) {
  const { api, tidemark } = rollups;
  const days = { dates: { calendar_interval: '1d', time_zone: ZONE }, metrics };
  const post = (id: string, verb: string, body?: object) =>
    api.post(`/_rollup/job/${id}/${verb}`, body);
  const rowsIn = async (index: string) =>
    sortBy(
      (await rollups.rows(index)).map((row: any) => omit(row, '_rollup.id')),
      (row) => JSON.stringify(row),
    );
  const warningsOf = async (indices: string, aggs = {}, query?: object) =>
    (await rollups.search(indices, aggs, query)).rollup.warnings.map(({ type }: any) => type);

  type Job = Awaited<ReturnType<Rollups['create']>>;
  let source: string, minutes: Job, hours: Job, daily: Job, tiers: string;
  async function expectAsRaw(indices: string, query?: object, aggs: object = AGGS) {
    const answer = await rollups.search(indices, aggs, query);
    const raw = await rollups.searchRaw(source, aggs, query);
    expect(comparable(answer.aggregations)).toEqual(comparable(raw));
    expect(answer.rollup.warnings.filter(({ type }: any) => type !== 'estimate')).toEqual([]);
    return answer.rollup.jobs.map(({ job_id }: any) => job_id);
  }

  beforeAll(async () => {
    source = await rollups.source(documents, fields);
    const groups = { terms: { fields: ['host', 'zone'] } };
    minutes = await rollups.create(source, { dates: { fixed_interval: '1m' }, groups, metrics });
    hours = await rollups.create(minutes.index, { metrics });
    daily = await rollups.create(hours.index, days);
    tiers = [minutes, hours, daily].map(({ index }) => index).join();
  });

  it('writes the rows of a job over the raw data, up to the checkpoint below', async () => {
    expect(await rollups.run(hours.id)).toMatchObject({
      config: { source_job: minutes.id },
      health: { status: 'yellow', issues: [{ type: 'no_data' }] },
    });
    await rollups.run(minutes.id);
    const [hourly, { status }] = [await rollups.run(hours.id), await rollups.run(daily.id)];
    expect(hourly).toMatchObject({
      health: { status: 'green' },
      status: { rolled_until: at('2024-04-02T07:00Z') },
    });
    expect(status.rolled_until).toBe(DAYS_END);
    const direct = await rollups.create(source, { ...days, query: between(0, DAYS_END) });
    await rollups.run(direct.id);
    expect(await rowsIn(daily.index)).toEqual(await rowsIn(direct.index));
  });

  it('counts every moment once, from the coarsest tier that fits', async () => {
    const [m, h, d] = [minutes.id, hours.id, daily.id];
    expect(await expectAsRaw(tiers)).toEqual([d, h, m]);
    const perDay = { date_histogram: { field: 'time', ...days.dates }, aggs: AGGS };
    expect(await expectAsRaw(tiers, undefined, { perDay })).toEqual([d, h, m]);
    expect(await expectAsRaw(tiers, { term: { zone: 'z1' } })).toEqual([m]);
    const cut = between(START + DAY + 90 * MINUTE);
    expect(await expectAsRaw(tiers, cut)).toEqual([d, h, m, h, d, h, m]);
    const newest = { _id: 'new', time: START + 4 * DAY, value: 5000, user: 'new' };
    await tidemark.addDocuments(source, [newest]);
    await expectAsRaw(`${tiers},${source}`, between(START + 113.5 * MINUTE));
    const p = { percentiles: { field: 'value' } };
    const { aggregations } = await rollups.search(`${tiers},${source}`, { p });
    expectPercentiles(aggregations.p.values, valuesOf([...documents, newest], 'value'));
    await rollups.deleteRaw(source, { ids: { values: ['new'] } });
  });

  it('refuses a tier that cannot be fed, with what would work', async () => {
    async function refusal(index: string, options: object) {
      const config = rollups.config(index, options);
      const { status, body } = await api.send('PUT', `/_rollup/job/${tidemark.name('no')}`, config);
      expect(status).toBe(400);
      return body.error.reason;
    }
    const reason = await refusal(hours.index, {
      dates: { fixed_interval: '90m' },
      groups: { terms: { fields: ['zone'] } },
      metrics: [{ field: 'value', metrics: ['cardinality'] }],
      query: { term: { user: 'u1' } },
    });
    for (const part of [
      'such as 1h, 2h, 3h',
      '[zone], but of [host]',
      'no [cardinality] of [value], but [min',
      'not by [user]',
    ]) {
      expect(reason).toContain(part);
    }
    expect(await refusal(`${hours.index}*`, {})).toContain(`in full, such as [${hours.index}]`);
    expect(await refusal(hours.index, { source_job: 'x' })).toContain(`[${hours.id}]`);
    expect(await refusal(hours.index, { rollup_index: minutes.index })).toContain('beneath it');
  });

  it('keeps old rows until the tiers above have them, repairs included', async () => {
    // Far outside every repair window, and one change leaves all of its day's totals alone.
    const late = { _id: 'late', time: START + MINUTE, host: 'h9', value: 7, user: 'late' };
    await tidemark.addDocuments(source, [late, { ...documents[1], user: documents[2].user }]);
    await post(minutes.id, '_update', { retention: '1d' });
    const { health, status } = await rollups.run(minutes.id);
    expect([health.status, status.expired_until]).toEqual(['green', undefined]);
    expect(await post(minutes.id, '_preview_retention')).toEqual({
      rows: 0,
      until: null,
      held_rows: 301,
      held_by: [hours.id],
    });
    expect(await warningsOf(daily.index)).toEqual(['tier_behind']);

    await rollups.run(hours.id);
    await api.post(`/_rollup/job/${daily.id}/_start`);
    await eventually(async () => expect(await warningsOf(daily.index)).toEqual([]));
    await rollups.stop(daily.id);
    const hosts = { terms: { field: 'host' }, aggs: AGGS };
    await expectAsRaw(daily.index, between(0, START + DAY), { hosts });

    expect(await post(minutes.id, '_preview_retention')).toMatchObject({ rows: 300, held_rows: 1 });
    await post(hours.id, '_update', { retention: '30d' });
    expect((await rollups.run(minutes.id)).status.expired_until).toBe(at('2024-04-02T07:00Z'));
    expect((await rollups.run(hours.id)).status.expired_until).toBe(DAYS_END);
    expect(await rollups.rows(minutes.index)).toHaveLength(1);
    await expectAsRaw(tiers, undefined, { hosts });
  });

  it('takes expired rows for no damage, and rebuilds nothing from what is left', async () => {
    for (const { id, index } of [minutes, hours, daily]) {
      const before = await rowsIn(index);
      expect((await post(id, '_verify')).count).toBe(0);
      expect(await post(id, '_repair')).toMatchObject({ rows_written: 0, rows_kept: 0 });
      expect((await rollups.get(id)).health).toEqual({ status: 'green' });
      expect(await rowsIn(index)).toEqual(before);
    }
    const byZone = { term: { zone: 'z1' } };
    expect(await warningsOf(tiers, {}, byZone)).toContain('rows_expired');
    const recent = { bool: { filter: [byZone, between(START + 4 * DAY)] } };
    expect(await warningsOf(tiers, {}, recent)).toEqual([]);
    const raw = await rollups.searchRaw(source, AGGS, byZone);
    const { aggregations } = await rollups.search(`${tiers},${source}`, AGGS, byZone);
    expect(comparable(aggregations)).toEqual(comparable(raw));

    // The hours that are left begin in the middle of this tier's first bucket, which is left out.
    const config = rollups.config(hours.index, {
      dates: { fixed_interval: '4h' },
      retention: '1d',
    });
    const { rows, estimate } = await api.post('/_rollup/job/_preview', config);
    expect(rows[0]['time.date_histogram.timestamp']).toBe(at('2024-04-02T00:00Z'));
    expect(estimate.expired_rows).toBe(estimate.rollup_rows);

    // A document for an expired time reaches no tier, and that is said, once.
    await tidemark.addDocuments(source, [{ _id: 'lost', time: START + DAY, value: 1 }]);
    await rollups.run(minutes.id);
    expect((await rollups.run(minutes.id)).health.issues).toMatchObject([
      { type: 'late_documents', count: 1, details: expect.stringContaining('had expired') },
    ]);
    expect((await rollups.run(hours.id)).health).toEqual({ status: 'green' });
    expect(await warningsOf(daily.index)).toEqual(['late_documents']);
    await rollups.deleteRaw(source, { ids: { values: ['lost'] } });

    await api.delete(`/_rollup/job/${minutes.id}`);
    await expectAsRaw(tiers);
    await api.put(`/_rollup/job/${minutes.id}?existing_data=keep`, minutes.config);
    expect((await post(minutes.id, '_verify')).count).toBe(0);
  });
}

describe('tiers', () => suite(useRollups()));
describeUnless(whyNoElasticsearch(), 'tiers on Elasticsearch', () =>
  suite(useRollups('tidemark', { clusterUrl: ELASTICSEARCH })),
);
