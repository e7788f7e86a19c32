import { readFileSync } from 'node:fs';
import { MINUTE, SECOND } from '../../common/duration';
import { RULE_TYPE_ID } from '../../common/plugin_ids';
import { ANOMALY, placementOf, remove, SECRET } from '../integration/security/sample_jobs';
import { useTeam } from '../integration/security/team';
import type { Person } from '../integration/security/team';
import { choose, screenshot } from '../support/browser';
import { eventually } from '../support/http';
import { startReceiver } from '../support/receiver';
import type { TestReceiver } from '../support/receiver';
import { useKibanaBrowser } from './kibana_pages';
import { useKibana } from './kibana_under_test';

const { TIDEMARK_KIBANA_LOG: logFile, TIDEMARK_KIBANA_WEBHOOK_PORT: port = 0 } = process.env;
let receiver: TestReceiver;
beforeAll(async () => (receiver = await startReceiver(Number(port))));
afterAll(() => receiver.close());
// Hooks run in this order, and this one needs Kibana and the team.
afterAll(() => remove(team.admin.api, ANOMALY, job));

const kibana = useKibana(() => ({ channels: { tests: { type: 'webhook', url: receiver.url } } }));
const team = useTeam(kibana);
const open = useKibanaBrowser(kibana.url);
const { cluster, superuser, node } = kibana;

const RULES = '/api/alerting/rule';
const SPAN = 2 * SECOND;
const HOSTS = [SECRET, 'payroll-8'];
const [job, source] = [cluster.name('live'), cluster.name('logs-live')];
const made: string[] = [];

const ruleOf = (name: string, more = {}) => ({
  name,
  rule_type_id: RULE_TYPE_ID,
  consumer: 'alerts',
  schedule: { interval: '3s' },
  params: { jobs: [job], min_score: 50 },
  ...more,
});

async function make(path: string, body: object, { http } = { http: superuser } as Person) {
  const { id } = await http.post(path, body);
  made.unshift(`${path}/${id}`);
  return id;
}

/** One reading a bucket from each host, under ids that let a later call change them. */
async function write(from: number, to: number, level: number) {
  const lines = [];
  for (let bucket = Math.ceil(from / SPAN); bucket * SPAN < to; bucket++) {
    for (const host of HOSTS) {
      const document = {
        time: bucket * SPAN,
        host,
        value: level + 5 * Math.sin(bucket ** 2 % 1e6),
      };
      lines.push(`{"index":{"_id":"${host}${bucket}"}}\n${JSON.stringify(document)}\n`);
    }
  }
  await cluster.admin.post(`/${source}/_bulk?refresh=true`, lines.join(''));
}

beforeAll(async () => {
  const properties = { time: { type: 'date' }, host: { type: 'keyword' }, value: { type: 'long' } };
  await cluster.admin.put(`/${source}`, { mappings: { properties } });
  await write(Date.now() - 20 * MINUTE, Date.now() + 20 * MINUTE, 100);
  const body: any = ANOMALY.body(placementOf(cluster, 'live', source));
  body.analysis_config.bucket_span = '2s';
  body.datafeed_config.query_delay = '0s';
  await team.operator.api.put(`${ANOMALY.base}/${job}?runner=tidemark`, body);
  await ANOMALY.start(team.operator.api, job);
  await eventually(async () => {
    expect((await ANOMALY.progress(team.operator.api, job)).read).toBeGreaterThan(1200);
  });
});

afterEach(async () => {
  for (const path of made.splice(0)) await superuser.delete(path);
});

((node ?? (logFile && port)) ? test : test.skip)(
  "a fault in two hosts opens and resolves once, through Kibana's rule and through a channel",
  async () => {
    const id = await make('/api/actions/connector', {
      name: job,
      connector_type_id: '.server-log',
    });
    const actions = ['incident_open', 'recovered'].map((group) => ({
      id,
      group,
      params: { message: `{{rule.name}} ${group} {{context.summary}} {{{context.url}}}` },
      frequency: { summary: false, notify_when: 'onActionGroupChange' },
    }));
    const privileges = ['feature_actions.read'];
    const connectors = {
      applications: [{ application: 'kibana-.kibana', privileges, resources: ['*'] }],
    };
    const [seen, unseen] = [cluster.name('seen'), cluster.name('unseen')];
    const author = await team.add('author', 'team_viewer', kibana.roles.all, connectors);
    const stranger = await team.add('stranger', kibana.roles.all, connectors);
    const rules = [
      await make(RULES, ruleOf(seen, { actions }), author),
      await make(RULES, ruleOf(unseen, { actions }), stranger),
    ];
    const expectRuns = () =>
      eventually(async () => {
        for (const rule of rules) {
          expect((await superuser.get(`${RULES}/${rule}`)).execution_status.status).toBe('ok');
        }
      });
    await expectRuns();
    await team.operator.api.put(`/_alerts/${job}`, {
      jobs: [job],
      min_score: 50,
      channels: ['tests'],
    });
    made.push(`/api/tidemark/_alerts/${job}`);

    await write(Date.now() + 2 * SPAN, Date.now() + 8 * SPAN, 5000);
    const logged = (rule: string) =>
      (node?.log ?? readFileSync(logFile!, 'utf8')).match(new RegExp(`(?<=log: ${rule} ).*`, 'g'));
    const link = `/app/tidemark/anomalies/explorer\\?jobs=${job}&incident=\\w+`;
    await eventually(() => {
      expect(logged(seen)).toEqual([
        expect.stringMatching(`^incident_open 2 incidents .*host payroll-.*${link}`),
        expect.stringMatching(`^recovered .*${job}.*${link}`),
      ]);
      const url = expect.stringMatching(`/app/tidemark/anomalies/explorer\\?jobs=${job}`);
      expect(receiver.requests.map(({ body }) => body)).toMatchObject([
        { event: 'opened', incident_count: 2, url },
        { event: 'resolved' },
      ]);
    }, 3 * MINUTE);
    await expectRuns();
    expect(logged(unseen)).toBeNull();
    const state = await superuser.get(`/internal/alerting/rule/${rules[0]}/state`);
    expect(JSON.stringify(state)).not.toContain(SECRET);
  },
);

test('a reader sees rules and makes none, and bad parameters are named', async () => {
  const id = await make(RULES, ruleOf(job, { enabled: false }), team.operator);
  expect((await team.viewer.http.get(`${RULES}/${id}`)).name).toBe(job);
  expect((await team.viewer.http.send('POST', RULES, ruleOf(job))).status).toBe(403);
  const { status, body } = await superuser.send('POST', RULES, ruleOf(job, { params: {} }));
  expect([status, body.message]).toEqual([400, expect.stringMatching(/\[jobs\] is required/)]);
});

test("Kibana's form makes a rule", async () => {
  const name = cluster.name('form');
  const page = await open('/app/management/insightsAndAlerting/triggersActions/rules');
  await page.getByRole('button', { name: 'Create rule' }).first().click();
  await page.locator('[data-test-subj=ruleNameInput]').fill(name);
  await page.getByRole('button', { name: /Tidemark incident/ }).click();
  await choose(page, 'Jobs', job);
  await page.getByLabel('Least score').fill('101');
  await page.getByText('Give a score from 0 to 100.').waitFor();
  await page.getByLabel('Least score').fill('60');
  await screenshot(page, 'kibana-rule-form');
  await page.locator('[data-test-subj=saveRuleButton]').click();
  const saved = page.waitForResponse((response) => response.url().endsWith(RULES));
  await page.locator('[data-test-subj=confirmModalConfirmButton]').click();
  const { id, params } = await (await saved).json();
  made.push(`${RULES}/${id}`);
  expect(params).toEqual({ jobs: [job], min_score: 60 });
});

test('metrics are served as text, to a reader', async () => {
  expect(await team.viewer.api.get('/metrics')).toContain(`job_id="${job}"`);
  expect(await team.outsider.api.get('/metrics')).not.toContain(job);
});
