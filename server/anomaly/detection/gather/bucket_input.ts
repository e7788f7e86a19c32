import type { MessageGroup } from '../categories/messages';
import type { Counts } from '../counts';
import type { BucketInput, SavedInput } from '../types';
import { saveCell, type Cell, type SavedCell } from './cell_table';
import type { Gatherer } from './gatherer';

const CELLS_PER_PART = 2000;

/** Most cells hold a count, one value, or a few plain numbers, and are written as just those. */
type PackedCell =
  | SavedCell
  | [path: string[], count: number]
  | [path: string[], count: number, value: number]
  | [path: string[], count: number, sum: number, sumError: number, min: number, max: number];

type Part =
  | [type: 'bucket', start: number, events: number]
  | [type: 'cells', start: number, detector: number, PackedCell[]]
  | [type: 'messages', start: number, MessageGroup];

function pack(cell: Cell): PackedCell {
  const saved = saveCell(cell);
  const { moments, min, max, histogram, texts, vector } = saved.tally;
  if (saved.parts.length > 0 || histogram || texts || vector) return saved;
  const [count, sum, sumError] = moments;
  if (min === undefined && max === undefined && sum === 0) return [cell.path, count];
  // A summary may give one extreme alone.
  if (min === undefined || max === undefined) return saved;
  if (min === max && sum === min * count && sumError === 0) return [cell.path, count, min];
  return [cell.path, count, sum, sumError, min, max];
}

function unpack(packed: PackedCell): SavedCell {
  if (!Array.isArray(packed)) return packed;
  const [path, count] = packed;
  if (packed.length === 2) return { path, tally: { moments: [count, 0, 0] }, parts: [] };
  const [sum, sumError, min, max] =
    packed.length === 3 ? [packed[2] * count, 0, packed[2], packed[2]] : packed.slice(2);
  return { path, tally: { moments: [count, sum, sumError], min, max }, parts: [] } as SavedCell;
}

export class GatheredInput implements BucketInput {
  constructor(private readonly gatherer: Gatherer) {}

  get openBuckets(): number[] {
    return [...this.gatherer.buckets.keys()];
  }

  get nextToClose(): number | undefined {
    const { gatherer } = this;
    return gatherer.counts.buckets > 0 ? gatherer.closedUntil : gatherer.firstOpenBucket;
  }

  saveCounts(): Counts {
    return { ...this.gatherer.counts };
  }

  restoreCounts(counts: Counts): void {
    Object.assign(this.gatherer.counts, counts);
  }

  *save(start: number): Generator<Part, void, void> {
    const bucket = this.gatherer.buckets.get(start);
    if (!bucket) return;
    yield ['bucket', start, bucket.events];
    for (const [detector, { cells }] of bucket.tables.entries()) {
      let packed: PackedCell[] = [];
      for (const cell of cells.values()) {
        if (packed.push(pack(cell)) < CELLS_PER_PART) continue;
        yield ['cells', start, detector, packed];
        packed = [];
      }
      if (packed.length > 0) yield ['cells', start, detector, packed];
    }
    for (const group of bucket.messages.values()) yield ['messages', start, group];
  }

  restore(saved: SavedInput): void {
    const part = saved as Part;
    if (part[0] === 'bucket') this.gatherer.discard(part[1]);
    const bucket = this.gatherer.bucketAt(part[1]);
    if (part[0] === 'bucket') bucket.events = part[2];
    else if (part[0] === 'messages') bucket.messages.set(part[2].key, part[2]);
    else for (const cell of part[3]) bucket.tables[part[2]]!.merge(unpack(cell));
  }
}
