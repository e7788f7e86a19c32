import { monitorEventLoopDelay, PerformanceObserver } from 'node:perf_hooks';
import { setTimeout as sleep } from 'node:timers/promises';

const RESOLUTION_MS = 5;

/** Does some work, and says how long it held the event loop at most, and the garbage collector. */
export async function longestStall(work: () => Promise<unknown>): Promise<string> {
  let collecting = 0;
  const collections = new PerformanceObserver((list) => {
    for (const { duration } of list.getEntries()) collecting = Math.max(collecting, duration);
  });
  const stalls = monitorEventLoopDelay({ resolution: RESOLUTION_MS });
  collections.observe({ entryTypes: ['gc'] });
  stalls.enable();
  // The monitor sees a stall only between two of its ticks.
  await sleep(2 * RESOLUTION_MS);
  await work();
  await sleep(2 * RESOLUTION_MS);
  stalls.disable();
  collections.disconnect();
  return `${(stalls.max / 1e6).toFixed(0)} ms (longest garbage collection: ${collecting.toFixed(0)} ms)`;
}
