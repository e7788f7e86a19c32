import { cpus } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Locator, Page } from 'playwright-core';

/** Times are taken inside the page, so that the cost of driving the browser is not among them. */

declare const window: Window & { began?: number; settled?: Promise<number> };

/**
 * Runs in the page. Leaves there the time from navigation, or from the next release of the mouse,
 * to the first frame in which the lanes, the influencers and the table all show the current view.
 */
function watchUntilSettled(startsAtClick: boolean) {
  const has = (selector: string) => document.querySelector(selector) !== null;
  const ready = (title: string, part: string) =>
    has(`[aria-label="${title}"][aria-busy=false] ${part}`);
  const countOf = () => document.querySelector('[aria-label=Anomalies] [role=status]')?.textContent;
  const [before, address] = [countOf(), location.href];
  window.settled = new Promise((resolve) => {
    const check = (start: number) => {
      window.began = start;
      const isNew = !startsAtClick || (location.href !== address && countOf() !== before);
      const isSettled =
        isNew &&
        ready('Timeline', '[aria-label^="Scores by"]') &&
        ready('Top influencers', 'li') &&
        ready('Anomalies', '[aria-label=Details]');
      // The frame is on the screen once its task has ended.
      if (isSettled) setTimeout(() => resolve(performance.now() - start));
      else requestAnimationFrame(() => check(start));
    };
    if (!startsAtClick && location.pathname.endsWith('/explorer')) check(0);
    else
      addEventListener('mouseup', ({ timeStamp }) => check(timeStamp), {
        once: true,
        capture: true,
      });
  });
}

const settled = (page: Page) => page.evaluate(async () => (await window.settled) ?? NaN);

export async function timeOpening(page: Page, url: string): Promise<number> {
  await page.addInitScript(watchUntilSettled, false);
  await page.goto(url, { waitUntil: 'commit' });
  await page.waitForFunction(() => window.settled !== undefined);
  return settled(page);
}

/** The click must change the number of anomalies, which tells the new view from the old. */
export async function timeClick(page: Page, target: Locator): Promise<number> {
  await page.evaluate(watchUntilSettled, true);
  await target.click();
  return settled(page);
}

/** Waits for the charts, and gives the time since the last opening or click. */
export async function chartsDrawn(page: Page): Promise<number> {
  const elapsed = await page.waitForFunction(
    () =>
      document.querySelector('figure') &&
      !document.querySelector(
        '[aria-busy=true], .euiLoadingSpinner, [data-ech-render-complete=false]',
      ) &&
      performance.now() - (window.began ?? 0),
  );
  return Number(await elapsed.jsonValue());
}

const LOOK_MS = 250;
const MAX_LOOKS = 20;
const QUIET_SHARE_OF_A_CORE = 0.25;

const busyMillis = () => cpus().reduce((sum, { times }) => sum + times.user + times.sys, 0);

/** A new browser profile keeps the machine busy for a while, even if it shows a blank page. */
export async function machineQuiet(): Promise<void> {
  for (let look = 0; look < MAX_LOOKS; look++) {
    const before = busyMillis();
    await sleep(LOOK_MS);
    if (busyMillis() - before < QUIET_SHARE_OF_A_CORE * LOOK_MS) return;
  }
}
