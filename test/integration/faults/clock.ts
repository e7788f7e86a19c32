import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setEnvironmentData } from 'node:worker_threads';

/** Shorter timers belong to libraries, and are soon over anyway. */
const LONG_MS = 5000;

/** An offset in milliseconds that this process's threads add to their own clocks. */
function shareOffset(): Float64Array {
  const offset = new Float64Array(new SharedArrayBuffer(8));
  setEnvironmentData('offset', offset);
  const script = join(__dirname, `thread-${process.pid}.js`);
  writeFileSync(
    script,
    `const [offset, now] = [require('node:worker_threads').getEnvironmentData('offset'), Date.now];
    Date.now = () => now() + offset[0];
    require(${JSON.stringify(process.env.TIDEMARK_THREAD_SCRIPT)});`,
  );
  process.env.TIDEMARK_THREAD_SCRIPT = script;
  return offset;
}

/** Lets a process believe in another date, and skip a wait such as that for a lease to run out. */
export function takeOverClock() {
  const real = { now: Date.now, setTimeout, clearTimeout };
  const waiting = new Map<unknown, { at: number; fire(): void }>();
  const offset = shareOffset();

  Date.now = () => real.now() + offset[0];
  globalThis.clearTimeout = (timer) => {
    waiting.delete(timer);
    real.clearTimeout(timer);
  };
  globalThis.setTimeout = ((callback, ms, ...args) => {
    if (!(ms >= LONG_MS)) return real.setTimeout(callback, ms, ...args);
    const fire = () => {
      clearTimeout(timer);
      callback(...args);
    };
    const timer = real.setTimeout(fire, ms);
    waiting.set(timer, { at: Date.now() + ms, fire });
    return timer;
  }) as typeof setTimeout;

  return {
    set(now: number) {
      offset[0] = now - real.now();
    },
    skip(ms: number) {
      offset[0] += ms;
      for (const { at, fire } of [...waiting.values()]) if (at <= Date.now()) fire();
    },
  };
}
