import type { RollupJob } from '../../../common/rollup/types';
import { describeRawData } from './data_lifetime';

const job = (index_pattern: string, raw_deletable_until: number) =>
  ({
    config: { id: index_pattern, index_pattern },
    runner: 'tidemark',
    status: { raw_deletable_until },
  }) as RollupJob;

it.each([
  ['logs-*', 'logs-*', 1],
  ['logs-*', 'logs-web-*', 1],
  ['logs-*', '*-web', 1],
  ['logs-*', '_all', 1],
  ['logs-web', 'metrics,logs-*', 1],
  ['logs-web', 'logs-*,-logs-web', 2],
  ['logs-*', 'metrics-*', 2],
])('lets %s go, beside a slower job over %s, up to %d', (own, other, until) => {
  const jobs = [job(own, 2), job(other, 1)];
  expect(describeRawData(jobs[0]!, jobs, String)).toContain(`can safely go up to ${until}.`);
});
