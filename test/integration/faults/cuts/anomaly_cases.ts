import { eventually } from '../../../support/http';
import type { HttpClient } from '../../../support/http';
import type { TestTidemark } from '../../../support/tidemark';
import { both, createSource, documentAt, END, HOUR, HOURS, START } from './case';
import type { Feature, Given } from './case';

const JOB = '/_ml/anomaly_detectors/job';
const FEED = '/_ml/datafeeds/job';
const SNAPSHOT = `${JOB}/model_snapshots/{snapshot}`;
const CALENDAR = '/_ml/calendars/holidays';
const FILTER = '/_ml/filters/hosts';

const job = {
  analysis_config: { bucket_span: '1h', detectors: [{ function: 'mean', field_name: 'value' }] },
  data_description: { time_field: 'time' },
};
const annotation = { annotation: 'A release', timestamp: START };
const events = [{ description: 'New Year', start_time: START, end_time: START + HOUR }];
const at = (hour: number) => new Date(START + hour * HOUR).toISOString();
const posted = (...hours: number[]) => hours.map((n) => JSON.stringify(documentAt(n))).join('\n');

const waitFor = (path: string, wanted: object) => (api: HttpClient) =>
  eventually(async () => expect(await api.get(`${path}/_stats`)).toMatchObject(wanted), 10_000);
const closes = waitFor(JOB, { jobs: [{ state: 'closed' }] });
const goesLive = waitFor(FEED, { datafeeds: [{ running_state: { real_time_running: true } }] });

const runTo = (hour: number) => async (api: HttpClient) => {
  await api.post(`${JOB}/_open`);
  await api.post(`${FEED}/_start`, { end: at(hour) });
  await closes(api);
};

export function anomalyCases(data: TestTidemark): Feature {
  const source = data.name('source');
  const feed = { indices: [source], frequency: '1h', query_delay: '1m' };
  const body = { ...job, datafeed_config: feed };

  const nothing: Given = () => createSource(data);
  const bare = both(nothing, (api) => api.put(`${JOB}?runner=tidemark`, job));
  const opened = both(bare, async (api) => {
    await api.put(FEED, { ...feed, job_id: 'job' });
    await api.post(`${JOB}/_open`);
  });
  /** Closed, with results, two snapshots, an annotation and a calendar. */
  const finished = both(opened, async (api) => {
    await runTo(HOURS - 6)(api);
    const [{ snapshot_id }] = (await api.get(`${JOB}/model_snapshots`)).model_snapshots;
    await runTo(HOURS - 2)(api);
    await api.put(CALENDAR, { job_ids: ['job'] });
    const { annotation_id } = await api.post(`${JOB}/annotations`, annotation);
    return { snapshot: snapshot_id, annotation: annotation_id };
  });
  const late = both(finished, () => data.addDocuments(source, [documentAt(HOURS - 3.5)]));
  const expired = both(finished, (api) =>
    api.post(`${JOB}/_update`, {
      results_retention_days: 1,
      model_snapshot_retention_days: 0,
      daily_model_snapshot_retention_after_days: 0,
    }),
  );
  /** Open, in the middle of a bucket, with a forecast. */
  const fed = both(finished, async (api) => {
    await api.post(`${JOB}/_open`);
    await api.post(`${JOB}/_data`, posted(HOURS - 2, HOURS - 1));
    return { forecast: (await api.post(`${JOB}/_forecast?duration=2h`)).forecast_id };
  });
  const live = both(late, async (api) => {
    await api.post(`${JOB}/_open`);
    await api.post(`${FEED}/_start`);
    await goesLive(api);
  });
  const replays = { afterwards: closes, setsGoing: true };
  const runsLive = { afterwards: goesLive, setsGoing: true };
  // A model state that a cut leaves behind goes when the job is closed.
  const closing = { afterwards: (api: HttpClient) => api.post(`${JOB}/_close`) };
  const runOn = { afterwards: runTo(HOURS) };

  return {
    name: 'anomaly',
    views: [`${JOB}*`, `${JOB}*/_stats`, `${FEED}*/_stats`],
    parts: [
      ...['model_snapshots', '_forecast', 'annotations'].map((part) => `${JOB}/${part}`),
      CALENDAR,
    ],
    cases: [
      { given: nothing, request: `PUT ${JOB}?runner=tidemark`, body },
      { given: bare, request: `PUT ${FEED}`, body: { ...feed, job_id: 'job' } },
      { given: opened, request: `POST ${FEED}/_start`, body: { end: at(6) }, ...replays },
      { given: opened, request: `POST ${FEED}/_start`, ...runsLive },
      { given: finished, request: `POST ${JOB}/_update`, body: { groups: ['web'] } },
      { given: finished, request: `POST ${JOB}/_open` },
      { given: finished, request: `POST ${JOB}/_reset`, ...runOn },
      { given: finished, request: `POST ${JOB}/_reset?delete_user_annotations=true` },
      { given: finished, request: `DELETE ${JOB}` },
      { given: finished, request: `DELETE ${JOB}?delete_user_annotations=true` },
      { given: finished, request: `POST ${FEED}/_update`, body: { scroll_size: 500 } },
      { given: finished, request: `DELETE ${FEED}` },
      { given: finished, request: `POST ${SNAPSHOT}/_update`, body: { retain: true } },
      { given: finished, request: `DELETE ${SNAPSHOT}` },
      { given: finished, request: `POST ${SNAPSHOT}/_revert` },
      { given: finished, request: `POST ${SNAPSHOT}/_revert?delete_intervening_results=true` },
      { given: finished, request: `POST ${JOB}/model_snapshots/empty/_revert`, ...runOn },
      { given: finished, request: `POST ${JOB}/annotations`, body: annotation, adds: true },
      {
        given: finished,
        request: `PUT ${JOB}/annotations/{annotation}`,
        body: { ...annotation, annotation: 'A failed release' },
      },
      { given: finished, request: `DELETE ${JOB}/annotations/{annotation}` },
      { given: late, request: `POST ${JOB}/_reanalyze`, ...replays },
      { given: expired, request: 'DELETE /_ml/_delete_expired_data/job' },
      {
        given: fed,
        request: `POST ${JOB}/_data`,
        body: posted(HOURS - 0.5, HOURS),
        adds: true,
        ...closing,
      },
      { given: fed, request: `POST ${JOB}/_flush?calc_interim=true` },
      { given: fed, request: `POST ${JOB}/_flush?advance_time=${END}`, ...closing },
      { given: fed, request: `POST ${JOB}/_flush?skip_time=${END}`, ...closing },
      { given: fed, request: `POST ${JOB}/_forecast?duration=3h`, adds: true },
      { given: fed, request: `DELETE ${JOB}/_forecast/{forecast}` },
      { given: fed, request: `POST ${JOB}/_close`, always: true },
      { given: live, request: `POST ${JOB}/_reanalyze?start=${at(HOURS - 4)}`, ...runsLive },
      { given: live, request: `POST ${FEED}/_stop` },
      { given: live, request: `POST ${JOB}/_close` },
      { given: live, request: `POST ${JOB}/_close?force=true` },
      { given: live, request: `DELETE ${FEED}?force=true`, ...closing },
      { given: live, request: `DELETE ${JOB}?force=true` },
    ],
  };
}

export function listCases(): Feature {
  const nothing: Given = (api) => api.put(`${JOB}?runner=tidemark`, { ...job, groups: ['web'] });
  const lists = both(nothing, async (api) => {
    await api.put(FILTER, { items: ['a'] });
    await api.put(CALENDAR, { job_ids: ['job'] });
    return { event: (await api.post(`${CALENDAR}/events`, { events })).events[0].event_id };
  });
  const more = [{ ...events[0], description: 'An outage' }];

  return {
    name: 'lists',
    views: [FILTER, CALENDAR, `${CALENDAR}/events`],
    cases: [
      { given: nothing, request: `PUT ${FILTER}`, body: { items: ['a'] } },
      { given: nothing, request: `PUT ${CALENDAR}`, body: { job_ids: ['job'] } },
      {
        given: lists,
        request: `POST ${FILTER}/_update`,
        body: { add_items: ['b'], remove_items: ['a'] },
      },
      { given: lists, request: `DELETE ${FILTER}` },
      { given: lists, request: `PUT ${CALENDAR}/jobs/web` },
      { given: lists, request: `DELETE ${CALENDAR}/jobs/job` },
      { given: lists, request: `POST ${CALENDAR}/events`, body: { events: more } },
      { given: lists, request: `DELETE ${CALENDAR}/events/{event}` },
      { given: lists, request: `DELETE ${CALENDAR}` },
    ],
  };
}
