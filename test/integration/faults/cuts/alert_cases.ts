import type { Feature, Given } from './case';

/** Nothing is sent to it: these alerts cover no job. */
export const CHANNELS = { ops: { type: 'webhook', url: 'http://127.0.0.1:9' } };

export function alertCases(): Feature {
  const ALERT = '/_alerts/alert';
  const body = { jobs: ['web-*'], channels: ['ops'] };

  const nothing: Given = async () => undefined;
  const saved: Given = (api) => api.put(ALERT, body);

  return {
    name: 'alert',
    views: [ALERT],
    cases: [
      { given: nothing, request: `PUT ${ALERT}`, body, setsGoing: true },
      { given: nothing, request: `PUT ${ALERT}?create`, body, setsGoing: true },
      { given: saved, request: `PUT ${ALERT}`, body: { ...body, min_score: 50 } },
      { given: saved, request: `PUT ${ALERT}`, body: { ...body, enabled: false } },
      { given: saved, request: `DELETE ${ALERT}` },
    ],
  };
}
