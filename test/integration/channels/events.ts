import type { AlertEvent } from '../../../common/alerts/events';
import { createChannels } from '../../../server/alerts/channels';

export const HOSTILE =
  '<!channel> @here *a* <http://x.test|b> & :fire:\r\nBcc: eve@x.test\r\n.\r\n=?utf-8?q?=0A?=\u202e';

export function eventOf(changes: Partial<AlertEvent> = {}, value = 'web-1'): AlertEvent {
  const start = Date.now() - 3_600_000;
  const incident = {
    incident_id: 'i1',
    job_id: 'web',
    detector_index: 0,
    start,
    end: start + 900_000,
    state: 'open' as const,
    score: 80,
    description: `High latency on ${value}`,
  };
  return {
    event_id: `e-${changes.event ?? 'opened'}`,
    event: 'opened',
    thread_id: 't1',
    alert_id: 'on-call',
    summary: `web: ${value} is wrong`,
    url: 'https://tidemark.example/anomalies/explorer?jobs=web&incident=i1',
    timestamp: Date.now(),
    started_at: start,
    job_id: 'web',
    job_type: 'anomaly',
    score: 80,
    incident_count: 30,
    incidents: Array(20).fill(incident),
    ...changes,
  };
}

export function senderTo(settings: object) {
  const channel = createChannels({ ops: settings }).get('ops')!;
  return (event = eventOf()) => channel.send(event);
}

export const UNANSWERED = {
  status: 'passing',
  reason: 'The receiver did not answer within 10 s.',
};

export const runOutOfTime = () => jest.advanceTimersByTime(10_000);

/** Sends under a clock that `runOutOfTime` can move. */
export function onFakeClock<T>(send: () => Promise<T>): Promise<T> {
  jest.useFakeTimers({
    advanceTimers: true,
    doNotFake: ['nextTick', 'setImmediate', 'queueMicrotask'],
  });
  return send().finally(() => jest.useRealTimers());
}
