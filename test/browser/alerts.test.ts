import { createChannels } from '../../server/alerts/channels';
import { hasSent, hostsNamed, startFleet } from '../integration/alerts/support';
import { axeFindings, button, choose, screenshot, useBrowser } from '../support/browser';
import { startReceiver } from '../support/receiver';
import { traffic, TRAFFIC_FIELDS } from './anomaly_traffic';

const channels = new Map();
const { tidemark, open } = useBrowser({ channels });
let receiver;

beforeAll(async () => {
  receiver = await startReceiver();
  receiver.answer = (response, { path }) => response.writeHead(path === '/' ? 200 : 404).end();
});
afterAll(() => receiver.close());

function addChannels() {
  const added = createChannels({
    ops: { type: 'webhook', url: receiver.url },
    gone: { type: 'webhook', url: `${receiver.url}/gone` },
    pager: { type: 'webhook', url: receiver.url, allow: { roles: ['on_call'] } },
  });
  added.forEach((channel, name) => channels.set(name, channel));
}

it('shows the lines to add while there is no channel', async () => {
  const page = await open('/alerts');
  await page.getByText('tidemark serve --channels').waitFor();
  await page.getByText('No alerts yet').waitFor();
  await screenshot(page, 'alerts-no-channel');
  expect(await axeFindings(page)).toEqual([]);
});

it('previews, tests and saves an alert, and then shows what became of its messages', async () => {
  addChannels();
  const hosts = [...hostsNamed(1), '<b>@everyone</b>'];
  const fleet = await startFleet(tidemark.api, 'web', hosts);
  const page = await open('/alerts');
  await button(page, 'Create alert').click();
  await page.getByLabel('Alert ID').fill('web');
  await button(page, 'Save').click();
  for (const noun of ['job', 'channel']) await page.getByText(`at least one ${noun}`).waitFor();
  await choose(page, 'Jobs', 'web');
  await page.getByText(/would have sent 2 messages/).waitFor();
  await page.getByLabel('Least duration').fill('an hour');
  await page.getByText('is not a time value').waitFor();
  await page.getByLabel('Least duration').fill('1h');
  await page.getByText(/would have sent 0 messages/).waitFor();
  await page.getByLabel('Least duration').fill('');
  expect(await page.getByLabel('pager (webhook)').isDisabled()).toBe(true);
  await page.getByText('ops (webhook)').click();
  await page.getByText('gone (webhook)').click();
  await button(page, 'Send a test').click();
  await page.getByText('Sent to ops').waitFor();
  await page.getByText(/Not sent to gone.*404/).waitFor();
  await button(page, 'Add an entity filter').click();
  await page.getByLabel('Field of filter 1').fill('host');
  await page.getByLabel('Relation of filter 1').selectOption('is not');
  await page.getByLabel('Value of filter 1').fill('canary');
  await page.getByText(/would have sent 2 messages/).waitFor();
  await page.setViewportSize({ width: 1280, height: 1100 });
  await screenshot(page, 'alert-form');
  expect(await axeFindings(page)).toEqual([]);
  await button(page, 'Save').click();
  await page.getByText('Score 75 or more, 1 filter').waitFor();

  await fleet.advance(1, { [hosts[1]]: 500 });
  const messages = page.getByRole('link', { name: '1 sent, 1 failed' });
  await messages.waitFor();
  await screenshot(page, 'alerts');
  expect(await axeFindings(page)).toEqual([]);
  await messages.click();
  await page.getByRole('row', { name: /gone.*Failed.*404/ }).waitFor();
  expect(await page.getByLabel('Next page').count()).toBe(0);
  await screenshot(page, 'deliveries');
  expect(await axeFindings(page)).toEqual([]);
  await page.getByRole('link', { name: 'host <b>@everyone</b>' }).first().click();
  await page.waitForURL(/anomalies\/explorer\?jobs=web/);
});

it("is offered in the wizard's last step", async () => {
  addChannels();
  const index = await tidemark.createIndex('traffic', TRAFFIC_FIELDS, traffic());
  const page = await open(`/anomalies/jobs/new/single_metric?index=${index}`);
  await page.getByRole('heading', { name: /[\d,]+ documents/ }).waitFor();
  await button(page, 'Next').click();
  await button(page, 'Next').click();
  await page.getByLabel('Job ID').fill('traffic');
  await button(page, 'Next').click();
  await button(page, 'Create an alert').click();
  await page.getByText('ops (webhook)').click();
  await button(page, 'Send a test').click();
  await hasSent(receiver, 'traffic', 'test');
  await button(page, 'Save').click();
  await page.getByText('Alerts on this job: traffic (to ops).').waitFor();
  await screenshot(page, 'wizard-alert');
});
