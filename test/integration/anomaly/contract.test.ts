import { HOUR } from '../../../common/duration';
import { eventually } from '../../support/http';
import { useTidemark } from '../../support/tidemark';
import { FEEDS, hours, jobOver, JOBS, jobsOf, METRIC_FIELDS, metrics } from './support';

/** An Elasticsearch whose licence includes machine learning. */
const LICENSED_CLUSTER = process.env.TIDEMARK_TEST_ML_CLUSTER;

/** What holds for a job whoever runs it. Each test goes on from the one before. */
function contract(runner: string, clusterUrl?: string) {
  const tidemark = useTidemark({ clusterUrl });
  const { api } = tidemark;
  const jobs = jobsOf(tidemark, runner);
  const [id, group] = [tidemark.name('job'), tidemark.name('group')];
  const job = `${JOBS}/${id}`;
  const feed = `${FEEDS}/${id}`;
  const statusOf = async (method: string, path: string, body?: object) =>
    (await api.send(method, path, body)).status;
  const closed = () => eventually(async () => expect((await jobs.stats(id)).state).toBe('closed'));
  let index: string;

  beforeAll(async () => {
    index = await tidemark.createIndex('metrics', METRIC_FIELDS, metrics(300, { 250: 500 }));
  });

  it('creates a job and then its datafeed, with defaults', async () => {
    const { datafeed_config, ...config } = jobOver(index, { groups: [group] });
    expect(await jobs.create(id, config)).toMatchObject({
      job_id: id,
      runner,
      job_type: 'anomaly_detector',
      create_time: expect.any(Number),
      model_snapshot_retention_days: 10,
      results_index_name: 'shared',
      analysis_config: { detectors: [{ detector_index: 0 }] },
    });
    expect(await api.put(feed, { job_id: id, indexes: [index] })).toMatchObject({
      datafeed_id: id,
      indices: [index],
      scroll_size: 1000,
      chunking_config: { mode: 'auto' },
      delayed_data_check_config: { enabled: true },
    });
    expect(await statusOf('PUT', job, config)).toBe(400);
    expect(await statusOf('PUT', `${feed}-2`, { job_id: id, indices: [index] })).toBe(409);
  });

  it('finds it by id, group and wildcard', async () => {
    for (const name of [id, group, `${tidemark.prefix}*`]) {
      const { count, jobs: found } = await api.get(`${JOBS}/${name}`);
      expect([count, found[0].datafeed_config.indices]).toEqual([1, [index]]);
    }
    expect(await api.get(`${JOBS}/${id}-no*`)).toEqual({ count: 0, jobs: [] });
    expect(await statusOf('GET', `${JOBS}/${id}-no*?allow_no_match=false`)).toBe(404);
    expect(await statusOf('GET', `${job}-no/_stats`)).toBe(404);
    expect(await jobs.stats(id)).toMatchObject({ state: 'closed', health: { status: 'green' } });
  });

  it('previews the first thousand documents', async () => {
    const preview = await api.get(`${feed}/_preview`);
    expect(preview).toHaveLength(1000);
    expect(preview).toContainEqual(metrics(1)[0]);
  });

  it('looks back once opened, finds the anomaly, and closes', async () => {
    expect(await statusOf('POST', `${feed}/_start`)).toBe(409);
    await jobs.start(id, { end: new Date(hours(300)).toISOString() });
    await closed();
    expect((await jobs.stats(id)).data_counts).toMatchObject({
      processed_record_count: 2400,
      earliest_record_timestamp: hours(0),
      latest_record_timestamp: hours(299.75),
    });
    const { records } = await api.get(`${job}/results/records?sort=record_score&desc=true`);
    expect(records[0]).toMatchObject({ timestamp: hours(250), partition_field_value: 'a' });
    const { buckets } = await api.get(`${job}/results/buckets/${hours(250)}?expand=true`);
    expect(buckets).toMatchObject([{ event_count: 8, records: [{ function: 'mean' }] }]);
    expect(await jobs.messages(id)).not.toBe('');
  });

  it('updates the job and the datafeed', async () => {
    const detectors = [{ detector_index: 0, description: 'Load' }];
    expect(await api.post(`${job}/_update`, { description: 'Hosts', detectors })).toMatchObject({
      description: 'Hosts',
      analysis_config: { detectors: [{ detector_description: 'Load', function: 'mean' }] },
    });
    const updated = await api.post(`${feed}/_update`, { scroll_size: 500 });
    expect(updated).toMatchObject({ scroll_size: 500, indices: [index] });
  });

  it('forecasts while it is open', async () => {
    expect(await statusOf('POST', `${job}/_forecast`)).toBe(409);
    await api.post(`${job}/_open`);
    const { forecast_id } = await api.post(`${job}/_forecast?duration=6h`);
    await eventually(async () => {
      const [forecast] = (await api.get(`${job}/_forecast`)).forecasts;
      expect(forecast).toMatchObject({ forecast_id, forecast_status: 'finished' });
      expect(forecast.forecast_end_timestamp - forecast.forecast_start_timestamp).toBe(6 * HOUR);
    });
    await api.delete(`${job}/_forecast/${forecast_id}`);
    expect(await statusOf('DELETE', `${job}/_forecast/${forecast_id}`)).toBe(404);
  });

  it('must be closed to be deleted, reset or reverted', async () => {
    expect(await statusOf('DELETE', job)).toBe(409);
    expect(await statusOf('POST', `${job}/_reset`)).toBe(409);
    const [{ snapshot_id }] = (await api.get(`${job}/model_snapshots`)).model_snapshots;
    const snapshot = `${job}/model_snapshots/${snapshot_id}`;
    expect(await statusOf('POST', `${snapshot}/_revert`)).toBe(409);
    expect(await api.post(`${JOBS}/${group}/_close`)).toEqual({ closed: true });
    expect((await api.post(`${snapshot}/_update`, { retain: true })).model.retain).toBe(true);
    expect((await api.post(`${snapshot}/_revert`)).model.snapshot_id).toBe(snapshot_id);
  });

  it('keeps annotations', async () => {
    const mine = async (query = '') =>
      (await api.get(`${job}/annotations${query}`)).annotations.filter(
        (one: any) => one.event === 'user',
      );
    const note = { annotation: '<b>Deploy</b>', timestamp: hours(10), end_timestamp: hours(12) };
    const { annotation_id } = await api.post(`${job}/annotations`, note);
    await api.put(`${job}/annotations/${annotation_id}`, { ...note, annotation: 'Rollback' });
    expect(await mine(`?start=${hours(11)}`)).toMatchObject([
      { annotation_id, annotation: 'Rollback' },
    ]);
    expect(await mine(`?start=${hours(13)}`)).toEqual([]);
    await api.delete(`${job}/annotations/${annotation_id}`);
    expect(await mine()).toEqual([]);
  });

  it('forgets everything on a reset', async () => {
    await api.post(`${job}/_reset`);
    expect((await api.get(`${job}/results/buckets`)).count).toBe(0);
    expect((await api.get(`${job}/model_snapshots`)).count).toBe(0);
    expect((await jobs.stats(id)).data_counts.processed_record_count).toBe(0);
  });

  it('runs in real time until it is stopped', async () => {
    await jobs.start(id, { start: 'now' });
    await eventually(async () => {
      const running_state = { real_time_configured: true, real_time_running: true };
      expect(await jobs.feedStats(id)).toMatchObject({ state: 'started', running_state });
    });
    expect(await statusOf('POST', `${feed}/_start`)).toBe(409);
    expect(await statusOf('POST', `${feed}/_update`, { scroll_size: 5 })).toBe(409);
    expect(await statusOf('DELETE', feed)).toBe(409);
    expect(await api.post(`${feed}/_stop`)).toEqual({ stopped: true });
    expect((await jobs.feedStats(id)).state).toBe('stopped');
    expect((await jobs.stats(id)).state).toBe('opened');
  });

  it('is deleted by force, with its datafeed', async () => {
    expect(await api.delete(`${job}?force=true`)).toEqual({ acknowledged: true });
    expect([await statusOf('GET', job), await statusOf('GET', feed)]).toEqual([404, 404]);
  });
}

describe('a built-in anomaly job', () => contract('tidemark'));

if (LICENSED_CLUSTER)
  describe("the cluster's own anomaly job", () => contract('elasticsearch', LICENSED_CLUSTER));
else
  it.skip("the cluster's own anomaly job (skipped: TIDEMARK_TEST_ML_CLUSTER is not set)", () => {});
