// Usage: npm run bench -- explorer
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import type { Browser } from 'playwright-core';
import { findChromium } from '../scripts/chromium';
import { path } from '../server/cluster/path';
import { loadAnomalyResults } from './support/anomaly_results';
import { chartsDrawn, machineQuiet, timeClick, timeOpening } from './support/explorer_timing';
import { median, report, withHarness } from './support/harness';
import type { Harness } from './support/harness';

const ROOT = join(__dirname, '..');
const SIZE = { jobs: 50, records: 1_000_000 };
const RUNS = 7;
/** UTC would spare the page most of its work on times. */
const ZONE = 'Europe/Berlin';

/** One visit in a new browser profile. Neither opening finds its answers in the cluster's caches. */
async function visit({ cluster, url }: Harness, browser: Browser, index: string, run: number) {
  const clearCaches = () =>
    cluster.request('POST', path`/${index}/_cache/clear`, {
      query: { request: true, query: true },
    });
  const page = await browser.newPage({ viewport: { width: 1280, height: 900 }, timezoneId: ZONE });
  const cellOf = (grid: string, cell: number) =>
    page.locator(`[aria-label="${grid}"] [role=gridcell]`).nth(cell);
  const times: Record<string, number> = {};
  async function time(name: string, action: () => Promise<number>) {
    times[name] = await action();
    times[`${name}, with charts`] = await chartsDrawn(page);
  }
  await clearCaches();
  await machineQuiet();
  await time('Usable, from an empty browser cache', () =>
    timeOpening(page, `${url}/anomalies/explorer`),
  );
  await page.goto(`${url}/anomalies/calendars`, { waitUntil: 'networkidle' });
  await clearCaches();
  await time('Usable, from a click on its tab', () =>
    timeClick(page, page.getByRole('tab', { name: 'Anomaly Explorer' })),
  );
  await time('Selecting a cell of the overall lane', () =>
    timeClick(page, cellOf('Overall scores', 10 + run)),
  );
  await time("Selecting a cell of a job's lane", () =>
    timeClick(page, cellOf('Scores by job', 40 + run)),
  );
  await page.close();
  return times;
}

async function measure(harness: Harness) {
  console.log(`Loading ${SIZE.records.toLocaleString('en')} records over ${SIZE.jobs} jobs`);
  const index = await loadAnomalyResults(harness, SIZE);
  const browser = await chromium.launch({
    executablePath: findChromium(),
    args: ['--disable-gpu'],
  });
  try {
    const visits: Array<Record<string, number>> = [];
    for (let run = 0; run < RUNS; run++) visits.push(await visit(harness, browser, index, run));
    for (const name of Object.keys(visits[0] ?? {})) {
      const times = visits.map((one) => Math.round(one[name] ?? NaN));
      report(name, `${median(times)} ms (median of ${RUNS}; the first took ${times[0]} ms)`);
    }
  } finally {
    await browser.close();
  }
}

if (!findChromium()) throw new Error('This benchmark needs Chromium: set TIDEMARK_CHROMIUM.');
execFileSync(process.execPath, [join(ROOT, 'scripts/build.js'), 'pages'], { stdio: 'inherit' });
void withHarness(measure, { publicDir: join(ROOT, 'dist/public') });
