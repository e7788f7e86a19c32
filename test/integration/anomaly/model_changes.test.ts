import { MINUTE } from '../../../common/duration';
import { repeat } from '../../support/detection';
import { useTidemark } from '../../support/tidemark';
import { hours, jobOver, JOBS, jobsOf, METRIC_FIELDS, metrics } from './support';

const tidemark = useTidemark();
const { api } = tidemark;
const jobs = jobsOf(tidemark);

it('annotates a model change once, until a revert or a reset removes it', async () => {
  const step = Object.fromEntries(repeat(100, (hour) => [120 + hour, 50]));
  const index = await tidemark.createIndex('step', METRIC_FIELDS, metrics(220, step));
  const path = `${JOBS}/step`;
  const shifts = async () =>
    (await api.get(`${path}/annotations`)).annotations.filter(({ annotation }) =>
      annotation.includes('level shift'),
    );
  const model_plot_config = { enabled: false, annotations_enabled: true };
  await jobs.run('step', jobOver(index, { model_plot_config }), { end: hours(100) });
  const [early] = (await api.get(`${path}/model_snapshots`)).model_snapshots;
  await jobs.resume('step', { end: hours(220) });
  const found = await shifts();
  expect(found).toMatchObject([
    {
      job_id: 'step',
      type: 'annotation',
      event: 'model_change',
      detector_index: 0,
      partition_field_value: 'a',
      create_time: expect.any(Number),
    },
  ]);

  await api.post(`${path}/_reanalyze`, { start: hours(110) });
  await jobs.finished('step');
  expect(await shifts()).toEqual(found);

  await api.post(`${path}/model_snapshots/${early.snapshot_id}/_revert`, {
    delete_intervening_results: true,
  });
  expect(await shifts()).toEqual([]);
  await jobs.resume('step', { end: hours(220) });
  expect(await shifts()).toHaveLength(1);

  await api.post(`${path}/annotations`, { annotation: 'Deployed', timestamp: hours(120) });
  await api.post(`${path}/_reset`);
  expect((await api.get(`${path}/annotations`)).annotations).toMatchObject([{ event: 'user' }]);
});

it('calls no bucket low that a datafeed starts or ends inside', async () => {
  const steady = repeat(100 * 30, (i) => ({ time: hours(0) + 2 * i * MINUTE, value: 1 }));
  const index = await tidemark.createIndex('steady', METRIC_FIELDS, steady);
  const detectors = [{ function: 'count' }, { function: 'sum', field_name: 'value' }];
  const job = jobOver(index, { analysis: { detectors, influencers: [] } });
  await jobs.run('cut', job, { start: hours(0.9), end: hours(80.1) });
  expect((await jobs.buckets('cut')).at(-1)).toMatchObject({ event_count: 3, is_interim: true });
  expect(await jobs.records('cut')).toEqual([]);
  await jobs.resume('cut', { end: hours(100) });
  expect(await jobs.records('cut')).toEqual([]);
});
