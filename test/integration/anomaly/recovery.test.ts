import { seededNoise } from '../../support/detection';
import { eventually } from '../../support/http';
import { FAULTS, startFaultProxy } from '../../support/fault_proxy';
import type { FaultProxy } from '../../support/fault_proxy';
import { TestTidemark, testClusterUrl } from '../../support/tidemark';
import {
  hours,
  jobOver,
  JOBS,
  jobsOf,
  MEAN_BY_HOST,
  METRIC_FIELDS,
  metrics,
  through,
} from './support';

const PERIOD = { end: hours(199.5) };

describe('a job that is disturbed', () => {
  const tidemark = new TestTidemark();
  const jobs = jobsOf(tidemark);
  let proxy: FaultProxy;
  let index: string;
  let expected: any;

  const job = (datafeed = {}) =>
    jobOver(index, {
      analysis: { detectors: [MEAN_BY_HOST, { function: 'count' }] },
      model_plot_config: { terms: 'a' },
      datafeed,
    });
  const inPieces = (time_span: string) => ({ chunking_config: { mode: 'manual', time_span } });
  const serve = async (settings = {}) => {
    await tidemark.stop();
    await tidemark.start({ ...through(proxy), settings });
  };
  const isModelWrite = ({ path, body }: any) =>
    /-models-.*_bulk/.test(path) && body.includes('"text"');

  beforeAll(async () => {
    proxy = await startFaultProxy(testClusterUrl());
    await serve();
    index = await tidemark.createIndex(
      'metrics',
      METRIC_FIELDS,
      metrics(200, { 100: 9, 130: 40, 180: 5000 }),
    );
    await jobs.run('calm', job(), PERIOD);
    expected = await jobs.output('calm');
  });
  afterEach(() => proxy.reset());
  afterAll(async () => {
    await tidemark.close();
    await proxy.close();
  });

  it('is compared with a run that has anomalies, renormalised scores and an interim bucket', () => {
    const records = expected.results.filter((result: any) => result.result_type === 'record');
    expect(records.map((record: any) => record.timestamp)).toEqual(
      expect.arrayContaining([hours(130), hours(180)]),
    );
    expect(records.some((record: any) => record.record_score < record.initial_record_score)).toBe(
      true,
    );
    expect(expected.results.at(-1)).toMatchObject({ timestamp: hours(199), is_interim: true });
    expect(expected.counts).toMatchObject({ processed_record_count: 1596, bucket_count: 199 });
  });

  it('gives the same output in several runs that end inside buckets', async () => {
    await jobs.run('resumed', job(inPieces('7h')), { end: hours(100.25) });
    await jobs.resume('resumed', { end: hours(150) });
    await jobs.resume('resumed', PERIOD);
    expect(await jobs.output('resumed')).toEqual(expected);
  });

  it('gives the same output through short steps, lost answers and rejected writes', async () => {
    await serve({ stepMs: 100 });
    await jobs.create('shaken', job(inPieces('20h')));
    await jobs.start('shaken', PERIOD);
    const random = seededNoise(7).uniform;
    const sometimes = (pattern: RegExp) => (request: any) =>
      pattern.test(request.path) && random() < 0.4;
    const rules = [
      proxy.inject(sometimes(/-anomalies-.*_bulk/), FAULTS.rejectedBulkItem, 2),
      proxy.inject(sometimes(/-(anomalies|models)-.*_bulk/), FAULTS.lostAnswer, 3),
      proxy.inject(sometimes(/-metrics\/_search/), FAULTS.failedShard, 2),
      proxy.inject(sometimes(/-metrics\/_search/), FAULTS.circuitBreaker, 1),
    ];
    await jobs.finished('shaken');
    expect(rules.some(({ left }) => left === 0)).toBe(true);
    expect(await jobs.output('shaken')).toEqual(expected);
  });

  it('neither learns twice nor alerts twice when it dies between results and model', async () => {
    await serve();
    await jobs.run('killed', job(), { end: hours(140) });
    const stuck = proxy.inject(isModelWrite, FAULTS.neverAnswers);
    await jobs.start('killed', PERIOD);
    await eventually(() => expect(stuck.left).toBe(0));
    const written = (await jobs.records('killed')).filter(({ is_interim }) => !is_interim);
    expect(written.some(({ timestamp }) => timestamp === hours(180))).toBe(true);
    expect((await jobs.stats('killed')).data_counts.bucket_count).toBe(140);

    await serve();
    await jobs.finished('killed');
    expect(await jobs.output('killed')).toEqual(expected);
    expect((await jobs.records('killed')).filter(({ is_interim }) => !is_interim)).toEqual(written);
  });

  it('keeps only the model states that it or a snapshot needs', async () => {
    const { count } = await tidemark.api.get(`${JOBS}/shaken/model_snapshots`);
    await eventually(async () => {
      const states = await tidemark.cluster.get(
        `/${tidemark.prefix}-models-shared/_count?q=job_id:shaken`,
      );
      expect(states.count).toBe(count);
    });
  });

  it('says what to do when its model is gone, and runs again after a reset', async () => {
    await jobs.run('bereft', job(), { end: hours(10) });
    await tidemark.cluster.post(
      `/${tidemark.prefix}-models-shared/_delete_by_query?q=job_id:bereft&refresh`,
    );
    await expect(jobs.resume('bereft', PERIOD)).rejects.toThrow(
      'Revert the job to a snapshot, or reset it',
    );
    await tidemark.api.post(`${JOBS}/bereft/_close?force`);
    await tidemark.api.post(`${JOBS}/bereft/_reset`);
    await jobs.resume('bereft', PERIOD);
    expect(await jobs.output('bereft')).toEqual(expected);
  });
});
