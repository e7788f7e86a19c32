/** Minutes by which local time is ahead of UTC at an instant, as luxon's `Zone.offset` gives. */
type ZoneOffset = (timeMs: number) => number;

/** Wall-clock time for all the series of a job, with one look-up of the zone per bucket. */
export class LocalClock {
  private timeMs = NaN;
  private offsetMs = 0;
  /** The time asked for before that. A series looks ahead between two visits to its bucket. */
  private other = [NaN, 0] as [timeMs: number, offsetMs: number];

  /** Without a zone, local time is UTC. */
  constructor(private readonly zoneOffset?: ZoneOffset) {}

  localTime(timeMs: number): number {
    if (this.zoneOffset && timeMs !== this.timeMs) {
      const [otherMs, otherOffsetMs] = this.other;
      this.other = [this.timeMs, this.offsetMs];
      this.timeMs = timeMs;
      this.offsetMs = timeMs === otherMs ? otherOffsetMs : this.zoneOffset(timeMs) * 60_000;
    }
    return timeMs + this.offsetMs;
  }
}
