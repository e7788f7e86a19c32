import { axeFindings, button, choose, screenshot, useBrowser } from '../support/browser';
import { START, traffic, TRAFFIC_FIELDS } from './anomaly_traffic';

const { tidemark, open } = useBrowser();
let index;

beforeAll(async () => {
  index = await tidemark.createIndex('traffic', TRAFFIC_FIELDS, traffic());
});

const next = (page) => page.getByRole('button', { name: 'Next', exact: true }).click();
const jobOf = async (id) => (await tidemark.api.get(`/_ml/anomaly_detectors/${id}`)).jobs[0];
const backtestRows = (page) =>
  page.getByRole('table', { name: /would have found/ }).locator('tbody tr');

async function openWizard(kind) {
  const page = await open(`/anomalies/jobs/new/${kind}?index=${index}`);
  await page.getByRole('heading', { name: /[\d,]+ documents/ }).waitFor();
  await next(page);
  return page;
}

/** From the Detect step to the job's anomalies in the explorer, by default under the suggested id. */
async function finish(page, id, expected) {
  await next(page);
  const input = page.getByLabel('Job ID');
  if (id) await input.fill(id);
  else [id] = (await input.getAttribute('placeholder')).split(' ');
  await next(page);
  await page.getByRole('button', { name: 'Create and start' }).click();
  await page.getByRole('heading', { name: `${id} has analysed its history` }).waitFor();
  await page.getByRole('link', { name: 'View results' }).click();
  await page.getByText('Show records', { exact: true }).click();
  await page.locator('tbody tr').filter({ hasText: expected }).first().waitFor();
}

it('leads from an index to an understood anomaly, showing it before anything is saved', async () => {
  const page = await open('/anomalies/jobs');
  await page.getByRole('link', { name: 'Create job' }).first().click();
  await page.getByRole('link', { name: 'Single metric' }).waitFor();
  await screenshot(page, 'wizard-choice');
  await page.getByRole('link', { name: 'Single metric' }).click();
  await choose(page, 'Source', index);
  await page
    .getByRole('heading', { name: `${traffic().length.toLocaleString('en')} documents` })
    .waitFor();
  await screenshot(page, 'wizard-data');
  expect(await axeFindings(page)).toEqual([]);
  await next(page);

  expect(await backtestRows(page).first().innerText()).toMatch(/2024-01-07 10:00[^]*× higher/);
  const suggested = (await page.getByLabel('Bucket span').getAttribute('placeholder')).split(
    ' ',
  )[0];
  expect((await tidemark.api.get('/_ml/anomaly_detectors')).count).toBe(0);
  const headline = page.getByRole('heading', { name: /anomal(y|ies) in/ });
  const [previewed] = (await headline.innerText()).split(' in ');
  await screenshot(page, 'wizard-detect');
  expect(await axeFindings(page)).toEqual([]);

  await next(page);
  await page.getByLabel('Job ID').fill('Bad ID');
  expect(await page.getByRole('button', { name: 'Next', exact: true }).isDisabled()).toBe(true);
  await page.getByLabel('Job ID').fill('single');
  await screenshot(page, 'wizard-details');
  await next(page);
  await page.getByText('Tidemark will run this job').waitFor();
  await page.getByRole('img', { name: 'success' }).first().waitFor();
  await screenshot(page, 'wizard-review');
  await page.goBack();
  expect(await page.getByLabel('Job ID').inputValue()).toBe('single');
  await page.goForward();
  expect(await axeFindings(page)).toEqual([]);
  await page.getByRole('button', { name: 'Create and start' }).click();
  await page.getByRole('heading', { name: 'single has analysed its history' }).waitFor();
  await screenshot(page, 'wizard-progress');
  await page.getByRole('link', { name: 'View results' }).click();
  await page.locator('tbody tr').filter({ hasText: '× higher' }).first().waitFor();
  await page.getByText('Show records', { exact: true }).click();
  await page.getByRole('status').getByText(previewed, { exact: true }).waitFor();
  expect((await jobOf('single')).analysis_config.bucket_span).toBe(suggested);
});

it('opens a suggested job in its wizard', async () => {
  const page = await open('/anomalies/jobs/new');
  await choose(page, 'Data to watch', index);
  const card = page.getByRole('group', { name: 'Unusual clients' });
  await card.getByRole('listitem').getByText('intruder').waitFor();
  await screenshot(page, 'suggestions');
  expect(await axeFindings(page)).toEqual([]);
  await card.getByRole('link', { name: 'Open in the wizard' }).click();
  await page.getByRole('heading', { name: 'New population job' }).waitFor();
  await backtestRows(page).first().getByText('intruder').waitFor();
});

it('starts with the number in a source of readings, and shows problems at their fields', async () => {
  const readings = Array.from({ length: 200 }, (_, hour) => ({
    time: START + hour * 3_600_000,
    id: hour,
    riders: 90 + (hour % 24),
  }));
  const fields = { time: 'date', id: 'long', riders: 'long' };
  const stray = { time: 0, id: -1, riders: 1 };
  const source = await tidemark.createIndex('riders', fields, [stray, ...readings]);
  const page = await open(`/anomalies/jobs/new/single_metric?index=${source}&step=1`);
  await page.getByRole('figure', { name: 'Mean of riders' }).first().waitFor();
  await page.getByRole('heading', { name: /in 200 documents/ }).waitFor();

  await page.goto(`/anomalies/jobs/new/single_metric?index=${source}-none*`);
  await page.locator('.euiFormErrorText').getByText('No index matches.').waitFor();
  await page.getByText('Choose a source that has data.').waitFor();
});

it('offers the rollup and transform wizards fields from the same profile', async () => {
  const page = await open(`/rollups/jobs/new?index=${index}&step=2`);
  const start = page.getByRole('button', { name: 'Start with these' });
  await page.getByText(/group by host, .* average of bytes/).waitFor();
  await screenshot(page, 'wizard-first-rollup');
  await start.click();
  await page.getByText('3 distinct values').first().waitFor();

  await page.goto(`/transforms/new?index=${index}&step=1`);
  await start.waitFor();
  await screenshot(page, 'wizard-first-transform');
  await start.click();
  await page.getByRole('columnheader', { name: 'bytes.avg' }).waitFor();
  await page.getByRole('cell', { name: 'client-0' }).waitFor();
});

it('makes a multi-metric job', async () => {
  const page = await openWizard('multi_metric');
  await backtestRows(page).first().getByText('web-2').waitFor();
  await page.getByLabel('Measure').last().selectOption('mean');
  await page.getByRole('heading', { name: 'Trying the changed job…' }).waitFor();
  await page.getByRole('heading', { name: /major or worse/ }).waitFor();
  const backtests = [];
  page.on('request', (request) => request.url().includes('_backtest') && backtests.push(request));
  const step = page.getByText(/^Highest: \d+$/);
  const [count] = /\d+/.exec(await step.innerText());
  await step.click();
  await page.getByRole('heading', { name: new RegExp(`, ${count} major or worse`) }).waitFor();
  await screenshot(page, 'wizard-multi');
  await page.waitForURL(/highest/);
  expect(backtests).toEqual([]);
  await page.waitForURL(/partition_field_name/);
  await page.reload();
  await backtestRows(page).first().getByText('web-2').waitFor();
  await finish(page, 'multi', 'web-2');
  expect((await jobOf('multi')).sensitivity).toBe('highest');
  expect((await jobOf('multi')).analysis_config).toMatchObject({
    influencers: ['host'],
    detectors: [
      { function: 'count', partition_field_name: 'host' },
      { function: 'mean', field_name: 'bytes', partition_field_name: 'host' },
    ],
  });
});

it.each([
  ['population', 'intruder'],
  ['rare', '500'],
  ['categorization', 'Disk is full'],
])('makes a %s job from the field that suits it', async (kind, culprit) => {
  const page = await openWizard(kind);
  expect(await backtestRows(page).filter({ hasText: culprit }).first().innerText()).toContain(
    '2024-01-07',
  );
  await screenshot(page, `wizard-${kind}`);
  await finish(page, undefined, culprit);
  await page
    .locator('tbody tr')
    .filter({ hasText: culprit })
    .getByLabel('View series')
    .first()
    .click();
  // The newest EUI shows a single choice as the value of its input.
  const boxes = page.locator('.euiComboBox');
  await boxes
    .getByText(culprit)
    .or(boxes.locator(`input[value*="${culprit}"]`))
    .last()
    .waitFor();
});

it('takes pasted requests under old paths, and keeps what the form does not know', async () => {
  const page = await open('/anomalies/jobs/new/advanced', { colorScheme: 'dark' });
  await page.getByText('Edit as JSON').click();
  await page.getByLabel('Job JSON').fill(`PUT _xpack/ml/anomaly_detectors/pasted
{ "custom_settings": { "owner": "platform" },
  "analysis_config": { "bucket_span": "1h", "detectors": [{ "function": "sum", "field_name": "kilobytes" }] },
  "data_description": { "time_field": "time" } }
PUT _xpack/ml/datafeeds/feed-pasted
{ "job_id": "pasted", "indexes": ["${index}"],
  "runtime_mappings": { "kilobytes": { "type": "double", "script": """emit(doc["bytes"].value / 1000.0)""" } } }`);
  await page.getByText('Edit as JSON').click();
  await page.getByRole('heading', { name: /[\d,]+ documents/ }).waitFor();
  await next(page);
  await page.getByLabel('Measure').selectOption('high_sum');
  await page.getByText('Datafeed preview').click();
  await page.getByRole('columnheader', { name: 'kilobytes' }).waitFor();
  await backtestRows(page).first().waitFor();
  await screenshot(page, 'wizard-advanced');
  expect(await axeFindings(page)).toEqual([]);
  await finish(page, 'pasted', '× higher');

  expect(await jobOf('pasted')).toMatchObject({
    custom_settings: { owner: 'platform' },
    analysis_config: { detectors: [{ function: 'high_sum', field_name: 'kilobytes' }] },
    datafeed_config: { datafeed_id: 'feed-pasted', indices: [index] },
  });
});

it('clones a job with nothing changed but its ids', async () => {
  const rule = { conditions: [{ applies_to: 'actual', operator: 'lt', value: 5 }] };
  await tidemark.api.put('/_ml/anomaly_detectors/original', {
    results_index_name: 'own',
    analysis_config: {
      bucket_span: '1h',
      detectors: [{ function: 'count', custom_rules: [rule] }],
    },
    data_description: { time_field: 'time' },
    datafeed_config: { indices: [index], query: { term: { env: 'prod' } } },
  });
  const page = await open('/anomalies/jobs?q=original');
  await page.getByLabel('All actions for original').click();
  await button(page, 'Clone').click();
  await next(page);
  await finish(page, 'copy', '× higher');

  const comparable = ({
    job_id,
    create_time,
    finished_time,
    model_snapshot_id,
    datafeed_config,
    ...job
  }) => ({
    ...job,
    datafeed_config: { ...datafeed_config, job_id: '', datafeed_id: '' },
  });
  expect(comparable(await jobOf('copy'))).toEqual(comparable(await jobOf('original')));
});
