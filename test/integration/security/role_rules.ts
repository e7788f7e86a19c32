import { eventually } from '../../support/http';
import { ANOMALY, ROLLUP, TRANSFORM } from './sample_jobs';
import type { Team } from './team';

/** The documented roles are enough for a job's whole life, not only for running it. */
export function describeRoles(team: Team) {
  test('an operator can forecast, annotate, revert and reset an anomaly job', async () => {
    const { id } = await team.run(ANOMALY, 'life');
    const { api } = team.operator;
    const job = `${ANOMALY.base}/${id}`;
    await api.post(`${job}/_forecast`, { duration: '3h' });
    await api.post(`${job}/annotations`, { annotation: 'Deployed', timestamp: Date.now() });
    await api.post(`/_ml/datafeeds/${id}/_stop`);
    await api.post(`${job}/_close`);
    const [snapshot] = (await team.viewer.api.get(`${job}/model_snapshots`)).model_snapshots;
    await api.post(`${job}/model_snapshots/${snapshot.snapshot_id}/_revert`, {
      delete_intervening_results: true,
    });
    await api.delete(`/_ml/_delete_expired_data/${id}`);
    await api.post(`${job}/_reset`);
    expect((await api.get(`${job}/results/buckets`)).count).toBe(0);
    await api.delete(job);
  });

  test.each([ROLLUP, TRANSFORM])(
    'an operator can verify, repair and reset a $kind',
    async (sample) => {
      const { id } = await team.run(sample, 'life');
      const { api } = team.operator;
      const job = `${sample.base}/${id}`;
      await eventually(() => team.viewer.api.post(`${job}/_verify`));
      await api.post(`${job}/_repair`);
      await sample.stop(api, id);
      await api.post(`${job}/_reset`);
      expect((await sample.progress(api, id)).read).toBe(0);
      await api.delete(job);
    },
  );
}
