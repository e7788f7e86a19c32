import { eventually, httpClient } from '../../support/http';
import { ANOMALY, hasRead, HOURS, reauthorise, SAMPLE_JOBS, TRANSFORM } from './sample_jobs';
import { SECURED_URL } from './secured_cluster';
import type { SecuredHost, Team } from './team';

export function describeKeys({ cluster, roles, traces }: SecuredHost, team: Team) {
  const hasKeys = (name: string, id: string, count: number) =>
    eventually(async () => expect(await cluster.keysOf(name, id)).toHaveLength(count));

  describe.each(SAMPLE_JOBS)('the key of the $kind', (sample) => {
    test('passes to whoever edits the job, and ends when it stops', async () => {
      const { id } = await team.run(sample, 'edited');
      await hasKeys('operator', id, 1);
      await team.admin.api.post(`${sample.base}/${id}/_update`, sample.update);
      await hasKeys('operator', id, 0);
      await hasKeys('admin', id, 1);
      await sample.stop(team.operator.api, id);
      await hasKeys('admin', id, 0);
    });

    test('ends when the running job is deleted', async () => {
      const { id } = await team.run(sample, 'deleted');
      await team.operator.api.delete(`${sample.base}/${id}?force=true`);
      await hasKeys('operator', id, 0);
    });

    test('fails the job when it is revoked, until someone starts the job again', async () => {
      const { id } = await team.run(sample, 'revoked');
      const { api } = team.operator;
      await cluster.admin.delete('/_security/api_key', {
        ids: await cluster.keysOf('operator', id),
      });
      await reauthorise(api, sample, id);
      await hasKeys('operator', id, 1);
      await hasRead(api, sample, id, 2 * HOURS);
    });
  });

  test("a caller's own key runs the job, is never shown or stored in clear, and outlives it", async () => {
    const role = { cluster: ['manage_own_api_key'] };
    const { authorization } = await team.add('scripter', 'team_operator', roles.all, role);
    const own = httpClient(new URL(SECURED_URL!).origin, { authorization });
    const key = await own.post('/_security/api_key', { name: 'script' });
    const script = team.signedIn(`ApiKey ${key.encoded}`);
    const { id } = await team.run(TRANSFORM, 'scripted', script);

    // Searches show a write only after a refresh.
    const stored = await eventually(async () => {
      const text = await traces();
      expect(text).toMatch(/"(tidemark-api-key|credentials)"/);
      return text;
    });
    const shown = ['', '/_stats', '/_messages'].map((part) =>
      script.api.get(`/_transform/${id}${part}`),
    );
    const everything = stored + JSON.stringify(await Promise.all(shown));
    for (const secret of [key.api_key, key.encoded, cluster.password, authorization.slice(6)]) {
      expect(everything.includes(secret)).toBe(false);
    }
    await script.api.delete(`/_transform/${id}?force=true`);
    expect((await script.api.send('GET', '/status')).status).toBe(200);
  });

  test('a filter or calendar changes only for those who may change the jobs that it reaches', async () => {
    const { id } = await team.create(ANOMALY, 'listed');
    const [filter, calendar] = [`/_ml/filters/${id}`, `/_ml/calendars/${id}`];
    const { api } = team.operator;
    await api.put(filter, { items: ['web-1'] });
    await api.put(calendar, { job_ids: [id] });
    const custom_rules = [{ actions: ['skip_result'], scope: { host: { filter_id: id } } }];
    await api.post(`${ANOMALY.base}/${id}/_update`, {
      detectors: [{ detector_index: 0, custom_rules }],
    });
    const events = [{ description: 'quiet', start_time: 1e12, end_time: 2e12 }];
    const changes: Array<[string, string, object?]> = [
      ['POST', `${filter}/_update`, { add_items: ['any'] }],
      ['POST', `${calendar}/events`, { events }],
      ['PUT', `${calendar}-all`, { job_ids: ['_all'] }],
      ['DELETE', `${calendar}/jobs/${id}`],
      ['DELETE', calendar],
      ['DELETE', filter],
    ];
    for (const [method, path, body] of changes) {
      const { status } = await team.outsider.api.send(method, path, body);
      expect([method, path, status]).toEqual([method, path, 403]);
    }
    await api.post(`${filter}/_update`, { add_items: ['any'] });
    await api.delete(calendar);
    await api.delete(`${ANOMALY.base}/${id}`);
    await api.delete(filter);
  });
}
