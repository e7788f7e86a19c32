import { readFileSync } from 'node:fs';
import type { Page } from 'playwright-core';
import { axeFindings, button, choose, screenshot, useBrowser } from '../support/browser';

const { tidemark, open } = useBrowser();

const START = Date.UTC(2024, 0, 1);
const FIELDS = { '@timestamp': 'date', host: 'keyword', status: 'long', bytes: 'long' };
const request = (i: number) => ({
  '@timestamp': START + i * 60_000,
  host: `web-${i % 3}`,
  status: i % 10 === 0 ? 500 : 200,
  bytes: 100 + (i % 3) * 100,
});

const see = (page: Page, text: string | RegExp) => page.getByText(text).first().waitFor();
const getJob = async (id: string) => (await tidemark.api.get(`/_rollup/job/${id}`)).jobs[0];

async function inspect(page: Page, name: string) {
  await screenshot(page, `rollup-${name}`);
  expect(await axeFindings(page)).toEqual([]);
}

async function act(page: Page, id: string, action: string) {
  await button(page, `All actions for ${id}`).click();
  await button(page, action).click();
}

const id = 'hourly';
let source: string;

beforeAll(async () => {
  const documents = Array.from({ length: 2880 }, (_, i) => request(i));
  source = await tidemark.createIndex('logs', FIELDS, documents);
});

it('goes through the wizard to rows, then finds and repairs late data', async () => {
  const page = await open('/rollups/jobs');
  await page.getByRole('link', { name: 'Create job' }).first().click();
  await choose(page, 'Index or pattern', source);
  await see(page, 'Matches 1 source');
  await page.getByRole('searchbox', { name: 'Query' }).fill('status:200');
  await inspect(page, 'source');
  await button(page, 'Next').click();

  await see(page, 'Charts can show: 1h, 2h, 3h');
  await see(page, '2,592');
  await inspect(page, 'time');
  await button(page, 'Next').click();

  await choose(page, 'Terms fields', 'host');
  await see(page, '3 distinct values');
  await choose(page, 'Histogram fields', 'bytes');
  await page.getByRole('textbox', { name: 'Step' }).fill('100');
  await see(page, 'from 100 to 300, in up to 3 steps');
  await see(page, '200 to 300');
  await inspect(page, 'groups');
  await button(page, 'Next').click();

  await page.getByRole('checkbox', { name: 'Sum of bytes' }).check({ force: true });
  await page.getByRole('checkbox', { name: 'Average of bytes' }).check({ force: true });
  await see(page, '5,400');
  await inspect(page, 'metrics');
  await button(page, 'Next').click();

  await page.getByLabel('Job ID').fill(id);
  await page.getByLabel('Rollup index').fill(source);
  await see(page, 'Index pattern would match');
  expect(await button(page, 'Next').isDisabled()).toBe(true);
  await page.getByLabel('Rollup index').fill(tidemark.name('rolled'));
  expect(await page.getByLabel('Minute', { exact: true }).inputValue()).toBe('10');
  await inspect(page, 'schedule');
  await button(page, 'Next').click();

  await see(page, 'Tidemark will run this job');
  await inspect(page, 'review');
  await button(page, 'Create and start').click();

  await see(page, '2024-01-03 00:00');
  await page.getByRole('tab', { name: 'Latest rows' }).click();
  await see(page, '5,400');
  await inspect(page, 'list');
  const { config, stats } = await getJob(id);
  expect(config.cron).toBe('0 10 * * * ?');
  expect(stats).toMatchObject({ documents_processed: 2592, rollups_indexed: 144 });

  await tidemark.api.post(`/_rollup/job/${id}/_stop?wait_for_completion=true`);
  const expired = { range: { '@timestamp': { lt: START + 8 * 3_600_000 } } };
  await tidemark.cluster.post(`/${source}/_delete_by_query?refresh=true`, { query: expired });
  await tidemark.addDocuments(source, [request(1501), request(1502), request(2001)]);
  await button(page, `Verify ${id}`).click();
  await see(page, '2 of 48 buckets need repair');
  await inspect(page, 'verify');
  await button(page, 'Repair').click();
  await see(page, 'Repaired 2 buckets and added 3 documents');
  await see(page, 'No bucket needs repair');
}, 300_000);

it('clones, exports, deletes and imports a job without changing it', async () => {
  const page = await open('/rollups/jobs', {
    viewport: { width: 1920, height: 1080 },
    colorScheme: 'dark',
  });
  const { config } = await getJob(id);
  const copy = { ...config, id: `${id}-copy`, rollup_index: `${config.rollup_index}-copy` };
  await act(page, id, 'Clone');
  await see(page, 'Matches 1 source');
  for (const step of ['source', 'time', 'groups', 'metrics', 'schedule']) {
    await screenshot(page, `rollup-${step}-dark`);
    await button(page, 'Next').click();
  }
  await see(page, 'Source documents');
  await inspect(page, 'clone-dark');
  await button(page, 'Create only').click();
  await button(page, `Start ${copy.id}`).waitFor();
  expect((await getJob(copy.id)).config).toEqual(copy);

  const [download] = await Promise.all([
    page.waitForEvent('download'),
    act(page, copy.id, 'Export'),
  ]);
  await act(page, copy.id, 'Delete');
  await button(page, 'Delete').last().click();
  await see(page, `Deleted ${copy.id}`);
  const file = {
    name: 'jobs.json',
    mimeType: 'application/json',
    buffer: readFileSync(await download.path()),
  };
  await page.getByLabel('File of exported jobs').setInputFiles(file);
  await button(page, 'Close').click();
  expect((await getJob(copy.id)).config).toEqual(copy);

  await act(page, copy.id, 'Edit');
  await page.getByLabel('Schedule', { exact: true }).selectOption('Every week');
  await inspect(page, 'edit-dark');
  await button(page, 'Save').click();
  await see(page, `Updated ${copy.id}`);
  expect((await getJob(copy.id)).config.cron).toBe('0 10 0 ? * 1');

  await button(page, 'Save').waitFor({ state: 'detached' });
  await page.goto('/rollups/jobs');
  await page.getByRole('checkbox', { name: 'Select all 2 rollup jobs' }).check({ force: true });
  await button(page, 'Verify').click();
  await see(page, 'No bucket needs repair');
  await see(page, 'The job has rolled nothing up');
  await inspect(page, 'verify-many-dark');
  await button(page, id).click();
  await see(page, 'Raw data gone: 8');
  await inspect(page, 'verify-dark');
}, 300_000);

it('adds a tier and a retention, and takes a p99 to a dashboard in at most ten clicks', async () => {
  const route = '/_rollup/job/fine';
  // A source of its own, since the other tests' jobs would still need theirs.
  const documents = Array.from({ length: 2880 }, (_, i) => request(i));
  await tidemark.api.put(route, {
    index_pattern: await tidemark.createIndex('requests', FIELDS, documents),
    rollup_index: tidemark.name('fine'),
    cron: '0 0 0 1 1 ?',
    page_size: 1000,
    groups: { date_histogram: { field: '@timestamp', fixed_interval: '1h' } },
    metrics: [
      { field: 'bytes', metrics: ['avg', 'percentiles'] },
      { field: 'host', metrics: ['cardinality'] },
    ],
  });
  // A chart that is opened before the first rows finds them once they are there.
  const page = await open('/rollups/jobs?q=fine');
  await act(page, 'fine', 'Chart this');
  await see(page, 'New visualization');
  await tidemark.api.post(`${route}/_start`);
  await tidemark.api.post(`${route}/_schedule_now`);
  await page.getByRole('button', { name: '2024-01-01 00:00' }).waitFor();
  await page.goBack();
  await see(page, '2024-01-03 00:00');

  await act(page, 'fine', 'Add a tier');
  await see(page, 'Job below');
  for (const step of ['source', 'time', 'groups']) {
    await screenshot(page, `rollup-tier-${step}`);
    await button(page, 'Next').click();
  }
  await see(page, '200 / 300');
  await inspect(page, 'tier-metrics');
  await button(page, 'Next').click();
  await page.getByLabel('Retention').fill('30d');
  await see(page, 'Would delete 2 of 2 rows now.');
  await screenshot(page, 'rollup-tier-schedule');
  await page.getByLabel('Retention').fill('');
  await button(page, 'Next').click();
  await button(page, 'Create only').click();
  await see(page, 'can safely go up to 2024-01-02 00:00');
  await screenshot(page, 'rollup-tier-list');
  expect((await getJob('fine-daily')).config).toMatchObject({ source_job: 'fine' });

  await page.goto('/rollups/jobs?q=fine');
  await act(page, 'fine', 'Edit');
  await page.getByLabel('Retention').fill('30d');
  await see(page, 'Would delete 0 rows now. Keeps 48 older rows for fine-daily.');
  await screenshot(page, 'rollup-retention');
  await button(page, 'Cancel').click();

  await page.evaluate(`window.clicks = 0; addEventListener('click', () => window.clicks++, true)`);
  await act(page, 'fine', 'Chart this');
  await see(page, 'within 1% of the true value');
  await inspect(page, 'chart-this');
  await button(page, 'Add to dashboard').click();
  await button(page, 'New dashboard').click();
  await page.getByRole('region', { name: 'p99 of bytes' }).getByText('within 1%').waitFor();
  await button(page, 'Save').click();
  await see(page, /^Saved /);
  await screenshot(page, 'rollup-panel');
  const clicks = await page.evaluate('window.clicks');
  expect(clicks).toBeGreaterThan(0);
  expect(clicks).toBeLessThanOrEqual(10);

  await page.goBack();
  await page.getByLabel('Percent', { exact: true }).fill('50');
  await page.getByText('Metric', { exact: true }).click();
  await page.getByRole('figure').getByText('200', { exact: true }).waitFor();
  await button(page, 'Save').click();
  await see(page, 'Saved p50 of bytes');
  await button(page, 'Save as copy').waitFor();
}, 300_000);
