import { DAY } from '../../../../common/duration';
import type { Archive } from './archive';
import { clamp, ZERO } from './numeric';
import { MAJOR_SURPRISE, QUIET_SURPRISE } from './score';

/** A bucket is news again when it is this many times as surprising as what was reported. */
const ESCALATION = 2;
/** A report is remembered for a day, within these numbers of buckets. */
const SHORTEST_HOLD = 4;
const LONGEST_HOLD = 96;
/** An incident is over after this share of the hold. From then on the bar for news sinks. */
const CALM = 1 / SHORTEST_HOLD;
/** A repeat keeps half its weight after this many others. */
const FADING = 48;
/** The surprise that opens an incident, and that its repeats stay under: a score of 35. */
const NOTABLE = 10.1;

/** Remembers what was just reported, so that its repeats are recorded but wake nobody. */
export class Incident {
  peak = ZERO;
  /** The last bucket that was notable before quietening. */
  lastTimeMs = -Infinity;
  repeats = 0;
  private readonly holdMs: number;

  constructor(bucketSpanMs: number) {
    this.holdMs = clamp(DAY, SHORTEST_HOLD * bucketSpanMs, LONGEST_HOLD * bucketSpanMs);
  }

  quieten(surprise: number, timeMs: number): number {
    if (surprise <= QUIET_SURPRISE || surprise > this.bar(timeMs)) return surprise;
    const weight = FADING / (FADING + this.repeats);
    return QUIET_SURPRISE + weight * (Math.min(surprise, NOTABLE) - QUIET_SURPRISE);
  }

  learn(surprise: number, timeMs: number): void {
    if (surprise < NOTABLE) return;
    const bar = this.bar(timeMs);
    // A minor bucket does not prolong a major incident.
    if (surprise < MAJOR_SURPRISE && bar > MAJOR_SURPRISE) return;
    this.repeats = surprise > bar ? 0 : this.repeats + 1;
    this.peak =
      bar > MAJOR_SURPRISE ? Math.max(surprise, bar / ESCALATION, MAJOR_SURPRISE) : surprise;
    this.lastTimeMs = timeMs;
  }

  persist(archive: Archive): void {
    archive.fields<Incident>(this, 'peak', 'lastTimeMs', 'repeats');
  }

  /** The surprise that a bucket must pass to be news. */
  private bar(timeMs: number): number {
    const gone = (timeMs - this.lastTimeMs) / this.holdMs;
    if (gone >= 1) return 0;
    if (this.peak < MAJOR_SURPRISE) return MAJOR_SURPRISE;
    const escalated = ESCALATION * this.peak;
    return gone <= CALM ? escalated : Math.min(escalated, MAJOR_SURPRISE / gone);
  }
}
