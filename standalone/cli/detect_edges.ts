/** When a bucket's rows came, as offsets from its start. */
interface Reach {
  first: number;
  last: number;
  rows: number;
}

/** One row less at a steady pace doubles the silence at a bucket's end. */
const TOLERANCE = 1.5;

const paceOf = ({ first, last, rows }: Reach) => (last - first) / Math.max(rows - 1, 1);

/**
 * Tells whether the data begins or ends inside a bucket. A bucket is whole if its rows reach as
 * far as rows do in this file, which may hold only one time for each bucket.
 */
export class DataEdges {
  private readonly open = new Map<number, Reach>();
  private start = NaN;
  private current: Reach = { first: 0, last: 0, rows: 0 };
  /** The silences at the end of the last two buckets that were closed. */
  private silences: number[] = [];

  constructor(private readonly span: number) {}

  see(time: number): void {
    const start = Math.floor(time / this.span) * this.span;
    const offset = time - start;
    if (start !== this.start) {
      this.start = start;
      this.current = this.open.get(start) ?? { first: offset, last: offset, rows: 0 };
      this.open.set(start, this.current);
    }
    const { current } = this;
    if (offset < current.first) current.first = offset;
    if (offset > current.last) current.last = offset;
    current.rows++;
  }

  /** Takes each bucket that has rows, in order. True if it is only a part of one. */
  close(start: number, isFirst: boolean, isAllRead: boolean): boolean {
    const reach = this.open.get(start);
    if (!reach) return false;
    this.open.delete(start);
    const silence = this.span - reach.last;
    const usual = Math.min(...this.silences);
    this.silences = [...this.silences.slice(-1), silence];
    const beginsInside = reach.first > 0 && reach.first >= paceOf(reach);
    const endsInside = silence > TOLERANCE * Math.max(paceOf(reach), usual);
    return (isFirst && beginsInside) || (isAllRead && this.open.size === 0 && endsInside);
  }
}
