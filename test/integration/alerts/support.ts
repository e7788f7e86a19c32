import range from 'lodash/range';
import { eventually } from '../../support/http';
import type { HttpClient } from '../../support/http';
import type { TestReceiver } from '../../support/receiver';

const SPAN_MS = 60_000;
const HISTORY = 200;
/** More than it takes for an incident to count as over. */
export const RECOVERY = 10;

export const hostsNamed = (count: number) => range(count).map((n) => `host-${n}`);

/** Near 100, and the same in every run. */
export const usualValue = (bucket: number, host: number) =>
  100 +
  3 * Math.sin(bucket * 12.9898 + host * 78.233) +
  2 * Math.sin(bucket * bucket * 0.37 + host);

/**
 * A job that is fed by hand. Its history ends at the present, and what follows is dated in the
 * future, so that it counts as new and no test has to wait for it.
 */
export async function startFleet(api: HttpClient, id: string, hosts = hostsNamed(2), job = {}) {
  const path = `/_ml/anomaly_detectors/${id}`;
  const origin = (Math.floor(Date.now() / SPAN_MS) - HISTORY) * SPAN_MS;
  let bucket = 0;

  /** Adds buckets, in which the `wrong` hosts are that much too high. */
  async function advance(count: number, wrong: Record<string, number> = {}, via = api) {
    const lines = range(bucket, (bucket += count)).flatMap((at) =>
      hosts.map((host, n) => {
        const value = usualValue(at, n) + (wrong[host] ?? 0);
        return JSON.stringify({ time: origin + at * SPAN_MS, host, value });
      }),
    );
    await via.post(`${path}/_data`, `[${lines}]`);
    await via.post(`${path}/_flush`, { advance_time: String(origin + bucket * SPAN_MS) });
  }

  await api.put(`${path}?runner=tidemark`, {
    analysis_config: {
      bucket_span: '1m',
      detectors: [{ function: 'mean', field_name: 'value', partition_field_name: 'host' }],
    },
    data_description: { time_field: 'time', time_format: 'epoch_ms' },
    ...job,
  });
  await api.post(`${path}/_open`);
  await advance(HISTORY - 40);
  await advance(2, { [hosts[0]]: 300 });
  await advance(38);
  // Past any test's length, whatever second of the minute it began in.
  await advance(RECOVERY);
  return { path, advance, recover: (via = api) => advance(RECOVERY, {}, via) };
}

export const eventsOf = (receiver: TestReceiver, alert: string) =>
  receiver.requests.map(({ body }) => body).filter(({ alert_id }) => alert_id === alert);

/** Waits until the alert has sent just these, and gives the last. */
export const hasSent = (receiver: TestReceiver, alert: string, ...names: string[]) =>
  eventually(() => {
    const events = eventsOf(receiver, alert);
    expect(events.map(({ event }) => event)).toEqual(names);
    return events.at(-1);
  }, 30_000);
