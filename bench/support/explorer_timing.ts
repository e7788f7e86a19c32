import { cpus } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Locator, Page } from 'playwright-core';

/** Times are taken inside the page, so that the cost of driving the browser is not among them. */

declare const window: Window & { began?: number };

const SETTLED = 'settled after ';

/**
 * Runs in the page. Logs the time from navigation, or from the next release of the mouse, to the
 * first frame in which the controls, the lanes, the influencers and the table all show the view.
 */
function watchUntilSettled({ startsAtClick, label }: { startsAtClick: boolean; label: string }) {
  const has = (selector: string) => document.querySelector(selector) !== null;
  const ready = (title: string, part: string) =>
    has(`[aria-label="${title}"][aria-busy=false] ${part}`);
  const countOf = () => document.querySelector('[aria-label=Incidents] [role=status]')?.textContent;
  const [before, address] = [countOf(), location.href];
  const isSettled = () =>
    (!startsAtClick || (location.href !== address && countOf() !== before)) &&
    ready('Incidents', '[aria-label=Details]') &&
    ready('Timeline', '[aria-label="Overall scores"]') &&
    ready('Timeline', '[aria-label^="Scores by"]') &&
    ready('Top influencers', 'li') &&
    has('.euiSuperDatePicker');
  function watch(start: number) {
    window.began = start;
    new MutationObserver((_, observer) => {
      if (!isSettled()) return;
      observer.disconnect();
      // The frame is on the screen once its task has ended.
      requestAnimationFrame(() =>
        setTimeout(() => console.log(label + (performance.now() - start))),
      );
    }).observe(document, { subtree: true, childList: true, attributeFilter: ['aria-busy'] });
  }
  if (startsAtClick)
    addEventListener('mouseup', ({ timeStamp }) => watch(timeStamp), { once: true, capture: true });
  else if (location.pathname.endsWith('/explorer')) watch(0);
}

async function timeOf(page: Page, action: () => Promise<unknown>): Promise<number> {
  const logged = page.waitForEvent('console', (message) => message.text().startsWith(SETTLED));
  const [message] = await Promise.all([logged, action()]);
  return Number(message.text().slice(SETTLED.length));
}

export async function timeOpening(page: Page, url: string): Promise<number> {
  await page.addInitScript(watchUntilSettled, { startsAtClick: false, label: SETTLED });
  return timeOf(page, () => page.goto(url, { waitUntil: 'commit' }));
}

/** The click must change the number of incidents, which tells the new view from the old. */
export async function timeClick(page: Page, target: Locator): Promise<number> {
  await page.evaluate(watchUntilSettled, { startsAtClick: true, label: SETTLED });
  return timeOf(page, () => target.click());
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
