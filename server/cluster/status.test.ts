import { selectRunner } from '../jobs/runner_selection';
import { describeCluster } from './status';

const on = { available: true, enabled: true };

const statusOf = (number, features, rest = {}) =>
  describeCluster({
    root: { cluster_name: 'c', version: { number } },
    xpack: { license: { type: 'basic', status: 'active' }, features },
    ...rest,
  });

it('runs anomaly jobs itself unless the licence and the settings allow native ones', () => {
  const anomaly = (ml) => statusOf('8.12.2', { ml }).features.anomaly;
  expect(anomaly(on).default_runner).toBe('elasticsearch');
  expect(anomaly({ ...on, available: false })).toMatchObject({
    default_runner: 'tidemark',
    reason: expect.stringContaining('basic licence'),
  });
  expect(anomaly({ ...on, enabled: false }).reason).toContain('switched off');
});

it.each([
  ['8.14.3', false, 'elasticsearch'],
  ['8.15.0', false, 'tidemark'],
  ['9.1.0', false, 'tidemark'],
  ['9.1.0', true, 'elasticsearch'],
])('on %s, with rollups %s, gives a new rollup job to %s', (version, hasRollups, runner) => {
  const { rollup } = statusOf(version, { rollup: on }, { hasRollups }).features;
  expect(rollup).toMatchObject({ default_runner: runner, native_api: true });
});

it('lets the request choose a runner, but never one that would ignore an option', () => {
  const { transform, anomaly } = statusOf('8.12.2', { transform: on }).features;
  expect(selectRunner(transform, undefined)).toBe('elasticsearch');
  expect(selectRunner(transform, 'tidemark')).toBe('tidemark');
  expect(selectRunner(transform, undefined, ['reconcile'])).toBe('tidemark');
  expect(() => selectRunner(transform, 'elasticsearch', ['reconcile'])).toThrow('[reconcile]');
  expect(() => selectRunner(anomaly, 'elasticsearch')).toThrow('does not have');
});
