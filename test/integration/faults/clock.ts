/** Shorter timers belong to libraries, and are soon over anyway. */
const LONG_MS = 5000;

/** Lets a process believe in another date, and skip a wait such as that for a lease to run out. */
export function takeOverClock() {
  const real = { now: Date.now, setTimeout, clearTimeout };
  const waiting = new Map<unknown, { at: number; fire(): void }>();
  let offset = 0;

  Date.now = () => real.now() + offset;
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
      offset = now - real.now();
    },
    skip(ms: number) {
      offset += ms;
      for (const { at, fire } of [...waiting.values()]) if (at <= Date.now()) fire();
    },
  };
}
