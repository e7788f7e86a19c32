import { hours, jobOver, jobsOf, METRIC_FIELDS } from '../integration/anomaly/support';
import { screenshot, useBrowser } from '../support/browser';
import { repeat, seededNoise } from '../support/detection';

const { tidemark, open } = useBrowser();

it('shows a shift of a whole fleet as one incident, with a chart of all its hosts', async () => {
  const { normal } = seededNoise(1);
  const documents = repeat(240, (hour) =>
    repeat(30, (host) => ({
      time: hours(hour),
      host: `web-${host}`,
      value: 100 + 3 * (normal() + (hour === 220 ? 2.5 : 0)),
    })),
  ).flat();
  const index = await tidemark.createIndex('metrics', METRIC_FIELDS, documents);
  await jobsOf(tidemark).run('shifted', jobOver(index), { end: hours(240) });

  const page = await open('/anomalies/explorer?jobs=shifted');
  const row = page
    .locator('tbody > tr')
    .filter({ hasText: /of 30 series together/ })
    .first();
  expect(await row.innerText()).toMatch(/2024-01-10 04:00[^]+% higher than usual/);
  await row.getByLabel('Details').click();
  await page.getByRole('region', { name: 'Incidents' }).locator('figure canvas').waitFor();
  await screenshot(page, 'fleet-shift');
});
