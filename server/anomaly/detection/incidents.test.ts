import {
  bucketTime,
  detect,
  docsOver,
  feed,
  jobWith,
  repeat,
  resultsOf,
  seededNoise,
  SPAN,
} from '../../../test/support/detection';
import { createEngine, finish, restoreEngine } from '.';
import type { BucketResults } from '.';

const mean = { function: 'mean', field_name: 'v', partition_field_name: 'host' };

/** Host `a` is at `levelAt`, or silent where that is undefined. The others stay near 100. */
function fleet(buckets: number, levelAt: (bucket: number) => number | undefined, hosts = 2) {
  const { uniform } = seededNoise(1);
  return docsOver(buckets, (i) =>
    repeat(hosts, (n) => ({ host: n ? `h${n}` : 'a', level: n ? 100 : levelAt(i) }))
      .filter(({ level }) => level !== undefined)
      .map(({ host, level }) => ({ host, v: level! + 3 * (uniform() - 0.5) })),
  );
}

const within = (i: number, from: number, to: number) => i >= from && i < to;
const indexOf = (time: number) => (time - bucketTime(0)) / SPAN;

function incidentsIn(results: BucketResults[]) {
  const all = results.flatMap(({ incidents }) => incidents);
  return [...new Map(all.map((one) => [one.incident_id, one])).values()];
}

const outline = ({ results }: { results: BucketResults[] }) =>
  incidentsIn(results).map(({ start, end, state }) => [indexOf(start), indexOf(end), state]);

describe('an incident of one series', () => {
  const outage = fleet(400, (i) => (i === 310 ? 10 : within(i, 300, 320) ? 50 : 100));

  it('lasts while the values are wrong, and tells of its worst bucket', () => {
    const run = detect(jobWith(mean), outage);
    expect(outline(run)).toEqual([[300, 320, 'recovered']]);
    const worst = run.above(25).sort((a, b) => b.initial_record_score - a.initial_record_score)[0]!;
    expect(incidentsIn(run.results)[0]).toMatchObject({
      partition_field_value: 'a',
      score: worst.initial_record_score,
      peak_time: worst.timestamp,
      actual: worst.actual,
      typical: worst.typical,
    });
    expect(run.results[305]!.incidents).toMatchObject([{ state: 'open', end: bucketTime(306) }]);
  });

  it.each([2, 5, 20])('ends with a fault of %i buckets, whatever the noise after it', (length) => {
    const { uniform } = seededNoise(length);
    const docs = docsOver(360, (i) =>
      repeat(30, (n) => ({
        host: `h${n}`,
        v: (within(i, 300, 300 + length) ? 20 : 100) + 4 * uniform(),
      })),
    );
    const found = outline(detect(jobWith(mean), docs)).filter(([start]) => start === 300);
    expect(found).toEqual(repeat(30, () => [300, 300 + length, 'recovered']));
  });

  it('goes on through a lull', () => {
    const flapping = fleet(400, (i) => (within(i, 300, 318) && i % 4 < 2 ? 50 : 100));
    expect(outline(detect(jobWith(mean), flapping))).toEqual([[300, 318, 'recovered']]);
  });

  it('is accepted when the new level lasts', () => {
    const shifted = fleet(500, (i) => (i < 300 ? 100 : 150));
    expect(outline(detect(jobWith(mean), shifted))).toEqual([
      [300, expect.any(Number), 'accepted'],
    ]);
  });

  it('ends when the series stops reporting', () => {
    const gone = fleet(340, (i) => (i < 300 ? 100 : i < 303 ? 50 : undefined));
    expect(outline(detect(jobWith(mean), gone))).toEqual([[300, 303, 'recovered']]);
  });

  it('is followed by another on a relapse', () => {
    const twice = fleet(340, (i) => (within(i, 300, 304) || within(i, 314, 318) ? 50 : 100));
    expect(outline(detect(jobWith(mean), twice))).toEqual([
      [300, 304, 'recovered'],
      [314, 318, 'recovered'],
    ]);
  });

  it('is followed by another if the series is still wrong after skipped buckets', () => {
    const engine = feed(createEngine(jobWith(mean)), outage);
    resultsOf(engine.advance(bucketTime(312)));
    engine.skipTo(bucketTime(314));
    const results = resultsOf(engine.advance(bucketTime(400)));
    expect(outline({ results })).toEqual([[314, 320, 'recovered']]);
  });

  it('respects rules and scheduled events', () => {
    const conditions = [{ applies_to: 'actual', operator: 'lt', value: 60 }];
    const ruled = detect(jobWith({ ...mean, custom_rules: [{ conditions }] }), outage);
    expect(outline(ruled)).toEqual([]);
    const events = [{ description: '', start_time: bucketTime(305), end_time: bucketTime(330) }];
    expect(outline(detect(jobWith(mean), outage, { events }))).toEqual([[300, 305, 'recovered']]);
  });

  it('goes on the same after its model is saved and restored', () => {
    const job = jobWith(mean);
    let engine = feed(createEngine(job), outage);
    const results = [305, 322, 400].flatMap((bucket) => {
      engine = finish(restoreEngine(job, [...engine.save()]));
      return resultsOf(engine.advance(bucketTime(bucket)));
    });
    expect(incidentsIn(results)).toEqual(incidentsIn(detect(job, outage).results));
  });
});

it('follows a member of a population over all its causes', () => {
  const { normal } = seededNoise(2);
  const docs = docsOver(140, (i) =>
    repeat(80, (n) => ({
      user: `u${n >> 1}`,
      path: `p${n % 2}`,
      v: 100 + normal() + (n === 6 + (i % 2) && within(i, 100, 110) ? 900 : 0),
    })),
  );
  const detector = { function: 'mean', field_name: 'v', over_field_name: 'user' };
  const { results } = detect(jobWith({ ...detector, by_field_name: 'path' }), docs);
  expect(incidentsIn(results).filter(({ score }) => score >= 50)).toMatchObject([
    {
      over_field_value: 'u3',
      start: bucketTime(100),
      end: bucketTime(110),
      state: 'recovered',
      actual: [expect.closeTo(1000, -1)],
    },
  ]);
});

it('makes an incident of a rare value', () => {
  const docs = docsOver(420, (i) => [{ code: 'ok' }, ...(i === 400 ? [{ code: 'panic' }] : [])]);
  const run = detect(jobWith({ function: 'rare', by_field_name: 'code' }), docs);
  expect(outline(run)).toEqual([[400, 401, 'recovered']]);
});
