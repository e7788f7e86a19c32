import { bucketTime, jobWith, seededNoise } from '../../../test/support/detection';
import { runFleet, waveAt } from '../../../test/support/fleets';

const byHost = { function: 'mean', field_name: 'v', partition_field_name: 'host' };
const STEP_AT = 300;

/** The first host steps up for good. */
function annotationsOf(hosts: number, model_plot_config?: object) {
  const { normal } = seededNoise(1);
  const { results } = runFleet(
    jobWith(byHost, {}, { model_plot_config }),
    hosts,
    400,
    (bucket) => (host) => waveAt(bucket) + normal() + (host === 0 && bucket >= STEP_AT ? 80 : 0),
  );
  return results.map(({ annotations }) => annotations);
}

describe('model changes', () => {
  it('are annotated for their series', () => {
    const all = annotationsOf(2, { enabled: false, annotations_enabled: true }).flat();
    const daily = all.filter(({ annotation }) => annotation === 'Detected a daily pattern');
    expect(daily.map((one) => one.partition_field_value).sort()).toEqual(['h0', 'h1']);
    const shifts = all.filter(({ annotation }) => annotation.includes('level shift'));
    expect(shifts).toMatchObject([
      {
        type: 'annotation',
        event: 'model_change',
        annotation: expect.stringMatching(/ (7|8)\d[.\d]* higher/),
        detector_index: 0,
        partition_field_name: 'host',
        partition_field_value: 'h0',
      },
    ]);
    expect(shifts[0]!.timestamp).toBeGreaterThan(bucketTime(STEP_AT));
  });

  it('are annotated by default only where bounds are plotted', () => {
    expect(annotationsOf(1, {}).flat()).not.toEqual([]);
    for (const config of [undefined, { enabled: false }, { annotations_enabled: false }]) {
      expect(annotationsOf(1, config).flat()).toEqual([]);
    }
  });

  it('of a large fleet share an annotation', () => {
    const buckets = annotationsOf(100, { enabled: false, annotations_enabled: true });
    expect(Math.max(...buckets.map(({ length }) => length))).toBeLessThanOrEqual(11);
    const shared = buckets.flat().filter((one) => !one.partition_field_name);
    expect(shared[0]!.annotation).toMatch(/^Detected a daily pattern in \d+ series$/);
  });
});
