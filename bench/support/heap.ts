import { MEGABYTE } from '../../common/bytes';

/** The most live heap that some work adds, in megabytes, found by collecting garbage as it runs. */
export async function peakHeap(work: () => Promise<unknown>): Promise<number> {
  const live = () => {
    globalThis.gc?.();
    return process.memoryUsage().heapUsed;
  };
  const before = live();
  let peak = before;
  const sampler = setInterval(() => (peak = Math.max(peak, live())), 100);
  await work().finally(() => clearInterval(sampler));
  return (peak - before) / MEGABYTE;
}
