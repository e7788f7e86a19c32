import { HOUR } from '../../../../common/duration';
import { LocalClock } from './local_clock';
import type { SeriesOptions } from './types';

/** With fewer series than this, a rehearsal costs more than it saves. */
const MANY_SERIES = 16;
/** Five weeks of large buckets reach every stage of a model's life in a few milliseconds. */
const SPAN = 6 * HOUR;
const BUCKETS = 140;

type Learner = { learn(timeMs: number, value: number): void };

let created = 0;

/**
 * Plays a throw-away series, once, when a process turns out to hold many. Series that age in step
 * get the model compiled on their first day, and V8 would discard that code at each new stage. Having
 * seen all stages first, it compiles once. No result depends on this.
 */
export function rehearseOnce(create: (options: SeriesOptions) => Learner): void {
  if (++created !== MANY_SERIES) return;
  const model = create({ bucketSpanMs: SPAN, kind: 'real', side: 'both', clock: new LocalClock() });
  for (let i = 0; i < BUCKETS; i++) {
    const day = 40 * Math.sin((i * Math.PI) / 2 + 0.3);
    const incidents = (i % 41 === 40 ? 300 : 0) - (i > 100 && i < 110 ? 50 : 0);
    model.learn(i * SPAN, 100 + day + Math.sin(i * i) + incidents);
  }
}
