import type { CategoryDefinition, ScoredDocument } from '../../common/anomaly/results';
import type { BucketResults, Renormalization } from '../../server/anomaly/detection';
import { renormalized } from '../../server/anomaly/detection';
import { Scratch } from './detect_scratch';

const ITEMS_PER_BLOCK = 500;

/** A finished line, or a result whose score a later anomaly may still lower. */
type Item = string | ScoredDocument;

interface Block {
  firstTime: number;
  lastTime: number;
  read(): Item[];
}

export const toLine = (result: object) => `${JSON.stringify(result)}\n`;

/** Takes the results of a run, and prints them once it is over. */
export interface Output {
  add(results: BucketResults): void;
  text(categories: CategoryDefinition[]): Iterable<string>;
  close?(): void;
}

/**
 * Holds results back until the file has been read, because a row that is far out of order means
 * starting again, and a late anomaly changes earlier scores.
 */
export class HeldResults implements Output {
  private readonly scratch = new Scratch();
  private readonly blocks: Block[] = [];
  private readonly renormalizations: Renormalization[] = [];
  private items: Item[] = [];
  private firstTime = Infinity;
  private lastTime = -Infinity;

  add(results: BucketResults): void {
    const { bucket, records, influencers, modelPlots, annotations, renormalization } = results;
    const { items } = this;
    for (const plot of modelPlots) items.push(toLine(plot));
    for (const annotation of annotations) items.push(toLine(annotation));
    for (const record of records) items.push(record);
    for (const influencer of influencers) items.push(influencer);
    items.push(bucket.anomaly_score > 0 ? bucket : toLine(bucket));
    if (renormalization) this.renormalizations.push(renormalization);
    this.firstTime = Math.min(this.firstTime, bucket.timestamp);
    this.lastTime = bucket.timestamp;
    if (items.length >= ITEMS_PER_BLOCK) this.endBlock();
  }

  private endBlock(): void {
    const { firstTime, lastTime, items } = this;
    this.blocks.push({ firstTime, lastTime, read: this.scratch.put(items) });
    this.items = [];
    this.firstTime = Infinity;
  }

  /** The results as JSON Lines, a few hundred at a time. */
  *text(categories: CategoryDefinition[]): Generator<string> {
    this.endBlock();
    for (const { firstTime, lastTime, read } of this.blocks) {
      const changes = this.renormalizations.filter(
        ({ from, to }) => from <= lastTime && to > firstTime,
      );
      yield read()
        .map((item) => (typeof item === 'string' ? item : toLine(renormalized(item, changes))))
        .join('');
    }
    for (const category of categories) yield toLine(category);
  }

  close(): void {
    this.scratch.close();
  }
}
