import { max, orderBy } from 'lodash';
import { jobConfigSchema } from '../../../common/anomaly/job_config';
import { HOUR } from '../../../common/duration';
import * as reader from '../../../server/anomaly/results/reader';
import { toReadableJob } from '../../../server/anomaly/results/reader/readable_jobs';
import { ResultsSearch } from '../../../server/anomaly/results/reader/results_search';
import { RESULTS_INDEX_DEFINITION } from '../../../server/anomaly/results/results_index';
import { connect } from '../../../standalone/server/connection';
import { addElasticJobs, elasticJob, elasticResults } from '../../support/anomaly_results';
import { describeWithSharedData } from '../../support/shared_data';
import { useTidemark } from '../../support/tidemark';

describeWithSharedData("the results of Elastic's engine", () => {
  const tidemark = useTidemark();
  const page = (route: string, body: object) =>
    tidemark.internal.post(`/anomaly/results/${route}`, body);
  const printed = (job: string, type: string) =>
    elasticResults(job).filter(({ result_type }) => result_type === type);
  const scoresOf = (records: any[]) => records.map(({ record_score }) => record_score);
  const worstFirst = (records: any[]) => orderBy(records, 'record_score', 'desc');
  const weblogs = { jobs: ['weblogs'], from: Date.UTC(2015, 4, 17), to: Date.UTC(2015, 4, 22) };
  const taxi = { jobs: ['nyc-taxi'], from: Date.UTC(2014, 6, 1), to: Date.UTC(2015, 1, 1) };
  const blames = (field: string, value: string) => (record: any) =>
    record.influencers?.some(
      (own: any) =>
        own.influencer_field_name === field && own.influencer_field_values.includes(value),
    );

  beforeAll(() => addElasticJobs(tidemark));

  it.each(['weblogs', 'nyc-taxi'])('puts each notable record of %s in one incident', async (id) => {
    const { incidents } = await tidemark.api.get(`/_ml/anomaly_detectors/${id}/results/incidents`);
    const notable = printed(id, 'record').filter((one) => one.initial_record_score >= 25);
    const holdersOf = (record: any) =>
      incidents.filter(
        (one: any) =>
          ['detector_index', 'partition_field_value', 'by_field_value', 'over_field_value'].every(
            (key) => one[key] === record[key],
          ) &&
          one.start <= record.timestamp &&
          record.timestamp < one.end &&
          one.score >= record.initial_record_score,
      );
    expect(new Set(notable.map((record) => holdersOf(record).length))).toEqual(new Set([1]));
    expect(incidents.length).toBeLessThan(notable.length);
  });

  it('pages through every record once, as it was printed', async () => {
    const records = [];
    for (const from of [0, 100, 200]) {
      const answer = await tidemark.api.get(
        `/_ml/anomaly_detectors/weblogs/results/records?from=${from}`,
      );
      expect(answer.count).toBe(206);
      records.push(...answer.records);
    }
    const expected = printed('weblogs', 'record').map((record) => ({
      ...record,
      is_interim: false,
    }));
    expect(scoresOf(records)).toEqual(scoresOf(worstFirst(expected)));
    expect(records).toEqual(expect.arrayContaining(expected));
  });

  it('expands buckets to all their records', async () => {
    const { buckets } = await tidemark.api.post('/_ml/anomaly_detectors/weblogs/results/buckets', {
      expand: true,
    });
    expect(buckets).toHaveLength(82);
    expect(buckets.flatMap(({ records = [] }: any) => records)).toHaveLength(206);
  });

  it('joins jobs of different spans into overall buckets', async () => {
    const { overall_buckets } = await tidemark.api.get(
      '/_ml/anomaly_detectors/_all/results/overall_buckets?overall_score=50',
    );
    const buckets = [...printed('weblogs', 'bucket'), ...printed('nyc-taxi', 'bucket')];
    const times = buckets
      .filter(({ anomaly_score }) => anomaly_score >= 50)
      .map(({ timestamp }) => timestamp - (timestamp % (2 * HOUR)));
    expect(overall_buckets.map(({ timestamp }: any) => timestamp)).toEqual(
      [...new Set(times)].sort(),
    );
  });

  it("reads a job of the cluster's own runner from indices of its own", async () => {
    const index = `.${tidemark.name('ml-anomalies-shared')}`;
    const mappings = { ...RESULTS_INDEX_DEFINITION.mappings, dynamic: true };
    await tidemark.cluster.put(`/${index}`, {
      settings: { hidden: true, number_of_shards: 2 },
      mappings,
    });
    await tidemark.addDocuments(index, elasticResults('weblogs'));
    const connection = await connect({ url: tidemark.clusterUrl });
    const job: any = { ...jobConfigSchema.parse(elasticJob('weblogs')), runner: 'elasticsearch' };
    const results = new ResultsSearch(connection.cluster, [
      toReadableJob({ job, resultsIndex: index.replace('shared', '*') }),
    ]);
    try {
      const builtIn = await tidemark.api.get('/_ml/anomaly_detectors/weblogs/results/records');
      expect(await reader.getRecords(results, {})).toEqual(builtIn);
      const lanes = {
        ...weblogs,
        min_score: 0,
        onset: 'all' as const,
        filters: [],
        view_by: 'remote_ip',
        size: 10,
        max_cells: 100,
        time_zone: 'UTC',
      };
      expect(await reader.getLanes(results, lanes)).toEqual(await page('_lanes', lanes));
    } finally {
      await connection.close();
    }
  });

  it('gives the span of the results', async () => {
    const times = printed('weblogs', 'bucket').map(({ timestamp }) => timestamp);
    const { span } = await page('_jobs', { jobs: ['weblogs'] });
    expect(span).toEqual({ from: times[0], to: times.at(-1) + HOUR });
  });

  const worstPerCell = (edges: number[], results: any[], score: string) =>
    edges
      .slice(1)
      .map(
        (to, cell) =>
          max(
            results
              .filter(({ timestamp }) => timestamp >= edges[cell]! && timestamp < to)
              .map((result) => result[score]),
          ) ?? null,
      );

  it('draws the overall lane from buckets, in days of the local calendar', async () => {
    const { edges, lanes, basis } = await page('_lanes', { ...taxi, time_zone: 'Europe/Athens' });
    expect(basis).toBe('bucket');
    expect(lanes[0].scores).toEqual(
      worstPerCell(edges, printed('nyc-taxi', 'bucket'), 'anomaly_score'),
    );
    expect(new Date(edges.at(-1)).getUTCHours()).toBe(22);
  });

  it('draws the lanes of the worst influencers', async () => {
    const { edges, lanes, has_more } = await page('_lanes', {
      ...weblogs,
      view_by: 'remote_ip',
      size: 3,
    });
    const all = printed('weblogs', 'influencer').filter(
      (one) => one.influencer_field_name === 'remote_ip',
    );
    const worst = [
      ...new Set(orderBy(all, 'influencer_score', 'desc').map((one) => one.influencer_field_value)),
    ];
    expect(has_more).toBe(true);
    expect(lanes).toEqual(
      worst.slice(0, 3).map((value) => ({
        value,
        scores: worstPerCell(
          edges,
          all.filter((one) => one.influencer_field_value === value),
          'influencer_score',
        ),
      })),
    );
  });

  it.each([
    ['sustained', (impact: number) => impact >= 2],
    ['sudden', (impact: number) => impact < 2],
  ])('lets the filter for %s anomalies drive the lanes and the table', async (onset, fits) => {
    const records = printed('nyc-taxi', 'record').filter((record) =>
      fits(record.multi_bucket_impact),
    );
    const { edges, lanes, basis } = await page('_lanes', { ...taxi, onset });
    expect(basis).toBe('record');
    expect(lanes[0].scores).toEqual(worstPerCell(edges, records, 'record_score'));
    expect((await page('_anomalies', { ...taxi, onset })).count).toBe(records.length);
  });

  it.each([0, 5, 10, 200])('pages by score across the critical band, from %d', async (offset) => {
    const { count, anomalies } = await page('_anomalies', { ...weblogs, offset, size: 10 });
    expect(count).toBe(206);
    expect(scoresOf(anomalies)).toEqual(
      scoresOf(worstFirst(printed('weblogs', 'record'))).slice(offset, offset + 10),
    );
  });

  it('sorts by multi-bucket impact', async () => {
    const { anomalies } = await page('_anomalies', {
      ...taxi,
      sort: 'multi_bucket_impact',
      size: 231,
    });
    const expected = orderBy(
      printed('nyc-taxi', 'record'),
      ['multi_bucket_impact', 'record_score'],
      ['desc', 'desc'],
    );
    expect(scoresOf(anomalies)).toEqual(scoresOf(expected));
  });

  it('narrows records and influencers to an entity, or away from it', async () => {
    const filter = { field: 'remote_ip', value: '198.18.4.162' };
    const own = printed('weblogs', 'record').filter(blames(filter.field, filter.value));
    expect(
      scoresOf((await page('_anomalies', { ...weblogs, filters: [filter] })).anomalies),
    ).toEqual(scoresOf(worstFirst(own)));
    expect(
      (await page('_anomalies', { ...weblogs, filters: [{ ...filter, exclude: true }] })).count,
    ).toBe(206 - own.length);
    const { fields } = await page('_influencers', { ...weblogs, filters: [filter] });
    expect(fields[0]).toEqual({
      field: 'remote_ip',
      values: [
        {
          value: filter.value,
          max_score: max(scoresOf(own)),
        },
      ],
    });
  });

  it("draws a model plot, without the empty bounds of the model's first buckets", async () => {
    const { points } = await page('_series', {
      job_id: 'nyc-taxi',
      from: taxi.from,
      to: taxi.from + 400 * HOUR,
    });
    const plots = printed('nyc-taxi', 'model_plot').slice(0, 200);
    expect(points[0]).toEqual({ time: taxi.from, actual: 29837 });
    expect(points.map(({ actual }: any) => actual)).toEqual(plots.map(({ actual }) => actual));
    expect(points[199]).toMatchObject({
      lower: plots[199].model_lower,
      upper: plots[199].model_upper,
    });
  });

  it('works out from the source the values that the engine reported', async () => {
    const { anomalies } = await page('_anomalies', { ...weblogs, size: 206 });
    for (const detector_index of [0, 1, 2]) {
      const record = anomalies.find((anomaly: any) => anomaly.detector_index === detector_index);
      const role = detector_index === 0 ? 'partition' : 'over';
      const entities = [
        { field: record[`${role}_field_name`], value: record[`${role}_field_value`] },
      ];
      const { from, to } = weblogs;
      // With no anomalies to draw, every value comes from the source.
      const series = await page('_series', {
        job_id: 'weblogs',
        detector_index,
        entities,
        from,
        to,
        min_score: 100,
      });
      const point = series.points.find(({ time }: any) => time === record.timestamp);
      expect(point.actual).toBe((record.causes?.[0] ?? record).actual[0]);
    }
  });

  it('lists the worst of each latest week for the landing page', async () => {
    const { anomalies } = await page('_recent', {});
    const lastWeek = printed('nyc-taxi', 'record').filter(
      ({ timestamp }) => timestamp >= Date.UTC(2015, 0, 24, 20),
    );
    const ofTaxi = (await page('_recent', { jobs: ['nyc-taxi'] })).anomalies;
    expect(scoresOf(ofTaxi)).toEqual([max(scoresOf(lastWeek))]);
    expect(anomalies).toHaveLength(6);
    expect(anomalies[0].record_score).toBe(max(scoresOf(printed('weblogs', 'record'))));
  });

  it('tells which population anomalies a rule would have hidden', async () => {
    const rule = { conditions: [{ applies_to: 'actual', operator: 'lt', value: 30 }] };
    const records = printed('weblogs', 'record').filter(
      ({ detector_index }) => detector_index === 2,
    );
    const hidden = records.filter(({ causes }) => causes[0].actual[0] < 30);
    const preview = await page('_rule_preview', { job_id: 'weblogs', detector_index: 2, rule });
    expect(preview).toMatchObject({
      total: records.length,
      tested: records.length,
      hidden: hidden.length,
    });
    expect(scoresOf(preview.anomalies)).toEqual(scoresOf(worstFirst(hidden)).slice(0, 100));
  });
});
