import {
  bucketTime,
  detect,
  docsOver,
  feed,
  jobWith,
  resultsOf,
  seededNoise,
} from '../../../test/support/detection';
import { createEngine } from '.';

const { normal } = seededNoise(1);
const mean = { function: 'mean', field_name: 'v', partition_field_name: 'host' };
const scoped = { scope: { host: { filter_id: 'quiet' } } };
const quiet = (...items: string[]) => ({ filters: [{ filter_id: 'quiet', items }] });
const twoHosts = (buckets: number, levelAt: (bucket: number) => number) =>
  docsOver(buckets, (i) => ['a', 'b'].map((host) => ({ host, v: levelAt(i) + normal() })));
const hostsOf = (records: any[]) =>
  records
    .filter((one) => one.record_score >= 50)
    .map((one) => one.partition_field_value)
    .sort();

describe('rules in a job', () => {
  const spike = twoHosts(151, (i) => (i === 150 ? 500 : 100));

  it('skip the results in scope, from the bucket score too', () => {
    const job = jobWith({ ...mean, custom_rules: [scoped] });
    expect(hostsOf(detect(job, spike, quiet('a')).records)).toEqual(['b']);
    expect(detect(job, spike, quiet('*')).results.at(-1)!.bucket.anomaly_score).toBe(0);
  });

  it('change on a running job, for later buckets only', () => {
    const engine = feed(
      createEngine(jobWith(mean)),
      twoHosts(301, (i) => (i === 150 ? 500 : i === 300 ? -900 : 100)),
    );
    const hostsUntil = (bucket: number) =>
      hostsOf(resultsOf(engine.advance(bucketTime(bucket))).flatMap((one) => one.records));
    expect(hostsUntil(151)).toEqual(['a', 'b']);
    engine.configure({
      rules: [
        jobWith({ ...mean, custom_rules: [scoped] }).analysis_config.detectors[0]!.custom_rules,
      ],
    });
    engine.configure(quiet('b'));
    expect(hostsUntil(301)).toEqual(['a']);
  });

  it('keep values out of the model, and still report them', () => {
    const conditions = [{ applies_to: 'diff_from_typical', operator: 'gt', value: 50 }];
    const job = jobWith({
      ...mean,
      custom_rules: [{ actions: ['skip_model_update'], conditions }],
    });
    const { records } = detect(
      job,
      twoHosts(500, (i) => (i < 150 ? 100 : 500)),
    ).results.at(-1)!;
    expect(records.map(({ typical }) => Math.round(typical![0]! / 10))).toEqual([10, 10]);
  });

  it('neither report nor learn during a scheduled event, and name it', () => {
    const events = [
      { description: 'sale', start_time: bucketTime(150) + 1, end_time: bucketTime(300) },
    ];
    const { results, above } = detect(
      jobWith(mean),
      twoHosts(301, (i) => (i < 150 ? 100 : 500)),
      { events },
    );
    expect(above(50).map(({ timestamp }) => timestamp)).toEqual([bucketTime(300), bucketTime(300)]);
    expect([149, 150, 299, 300].map((i) => results[i]!.bucket.scheduled_events)).toEqual([
      undefined,
      ['sale'],
      ['sale'],
      undefined,
    ]);
  });
});
