import type { Page } from 'playwright-core';
import { addOddHostsJob, at } from '../support/anomaly_results';
import { axeFindings, choose, screenshot, useBrowser } from '../support/browser';
import { eventually } from '../support/http';

const { tidemark, open } = useBrowser();

const chartOf = (page: Page) => page.locator('[aria-busy=false] figure[aria-label^="Chart of"]');
const markersOf = (page: Page) => chartOf(page).getByLabel('Marked anomalies');
const paramOf = (page: Page, name: string) =>
  JSON.parse(new URL(page.url()).searchParams.get(name) ?? 'null');

async function drag(
  page: Page,
  area: { x: number; y: number; width: number },
  from: number,
  to: number,
) {
  await page.mouse.move(area.x + from * area.width, area.y + 20);
  await page.mouse.down();
  await page.mouse.move(area.x + to * area.width, area.y + 20, { steps: 4 });
  await page.mouse.up();
}

it('starts on the worst entity, and draws any other from the source', async () => {
  await addOddHostsJob(tidemark);
  const page = await open('/anomalies/series?jobs=odd', { timezoneId: 'America/New_York' });
  await markersOf(page)
    .getByText('Dot at 2024-03-04 05:00: score 90.')
    .waitFor({ state: 'attached' });
  expect(paramOf(page, 'entities')).toEqual([{ field: 'host', value: '' }]);

  await page.getByRole('combobox', { name: 'host' }).fill('half-typ');
  await page.getByRole('option').filter({ hasText: 'Show half-typ' }).waitFor();
  await page.getByRole('heading', { name: 'Series viewer' }).click();
  expect(paramOf(page, 'entities')).toEqual([{ field: 'host', value: '' }]);

  await choose(page, 'host', '<b>=1+1</b>');
  await markersOf(page).getByText('score 86.').waitFor({ state: 'attached' });
  const { x, y, width } = (await chartOf(page).boundingBox())!;
  let nudge = 0;
  await eventually(async () => {
    await page.mouse.move(x + 0.7 * width, y + 100 + (nudge++ % 2));
    expect(await page.locator('[id^=echTooltipPortalMain]').allInnerTexts()).toContainEqual(
      expect.stringMatching(/count\s+1$/),
    );
  });

  await drag(
    page,
    (await page.getByLabel('Zoom window', { exact: true }).boundingBox())!,
    0.51,
    0.74,
  );
  await page.getByText('0 anomalies').waitFor();
  expect(paramOf(page, 'zoom')).toEqual({ from: at(24), to: at(36) });
});

it('annotates and forecasts a job that has run, with its scheduled events', async () => {
  const documents = [...Array(14 * 24).keys()].map((hour) => ({
    time: at(hour),
    load: hour === 300 ? 400 : 100 + 50 * Math.sin((hour * Math.PI) / 12) + ((hour * 7) % 5),
  }));
  const index = await tidemark.createIndex('load', { time: 'date', load: 'double' }, documents);
  await tidemark.api.put('/_ml/anomaly_detectors/load', {
    analysis_config: { bucket_span: '1h', detectors: [{ function: 'mean', field_name: 'load' }] },
    model_plot_config: { enabled: true, annotations_enabled: false },
    data_description: {},
    datafeed_config: { indices: [index] },
  });
  await tidemark.api.put('/_ml/calendars/releases', { job_ids: ['load'] });
  const events = [{ description: 'Release', start_time: at(200), end_time: at(206) }];
  await tidemark.api.post('/_ml/calendars/releases/events', { events });
  await tidemark.api.post('/_ml/anomaly_detectors/load/_open');
  await tidemark.api.post('/_ml/datafeeds/load/_start', { end: at(14 * 24) });
  const stateOf = async () =>
    (await tidemark.api.get('/_ml/anomaly_detectors/load/_stats')).jobs[0].state;
  await eventually(async () => expect(await stateOf()).toBe('closed'));
  const annotations = async () =>
    (await tidemark.api.get('/_ml/anomaly_detectors/load/annotations')).annotations;

  const page = await open('/anomalies/series?jobs=load&severity=50', { colorScheme: 'dark' });
  await markersOf(page).getByText('Dot at 2024-03-16 12:00').waitFor({ state: 'attached' });
  await page.getByText('Expected range').waitFor();
  await page.getByText('Scheduled event').waitFor();

  await page.getByText('Annotate', { exact: true }).click();
  await page.getByText('Type the times').click();
  await page.getByLabel('Text', { exact: true }).fill('Cache <b>warm-up</b>');
  await page.getByLabel('From', { exact: true }).fill('2024-03-16T06:00');
  await page.getByLabel('To', { exact: true }).fill('2024-03-16T18:00');
  expect(await axeFindings(page)).toEqual([]);
  await page.getByRole('button', { name: 'Save' }).click();
  await page.getByRole('cell', { name: 'Cache <b>warm-up</b>' }).waitFor();
  await page.getByLabel('Edit annotation').click();
  await page.getByLabel('Text', { exact: true }).fill('Load test');
  await page.getByRole('button', { name: 'Save' }).click();
  await page.getByRole('cell', { name: 'Load test' }).waitFor();
  expect(await annotations()).toMatchObject([
    { annotation: 'Load test', timestamp: at(294), end_timestamp: at(306) },
  ]);

  await page.getByRole('button', { name: 'Forecast' }).click();
  await page.getByLabel('How far ahead').fill('2d');
  await page.getByText('Run forecast').click();
  await page
    .locator('[aria-label="Start of the zoom window"][aria-valuetext^="2024-03-14"]')
    .waitFor();
  await page.getByText('Run forecast').waitFor({ state: 'detached' });
  await page.getByRole('button', { name: 'Forecast' }).click();
  await page.getByLabel('How far ahead').fill('1w');
  await page.getByText('Run forecast').click();
  await page
    .locator('[aria-label="End of the zoom window"][aria-valuetext^="2024-03-25"]')
    .waitFor();
  await eventually(async () =>
    expect(await page.getByText('Forecast', { exact: true }).count()).toBe(2),
  );
  expect(await stateOf()).toBe('closed');
  expect(await axeFindings(page)).toEqual([]);
  await screenshot(page, 'series-viewer');
});
