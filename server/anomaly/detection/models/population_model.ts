import { WEEK } from '../../../../common/duration';
import type { Value } from '../features';
import type { SeriesOptions } from '../series';
import type { Model, ModelType, Verdict } from './model';
import { QuantileSketch, type SavedSketch } from './quantile_sketch';

const MIN_OBSERVATIONS = 30;
/** A small group may be absent from the first few buckets by chance, so their fits count less. */
const MATURE_BUCKETS = 10;
/** Fewer members than this say nothing about how the whole population has moved. */
const MIN_PEERS = 8;
/** Each neighbouring pair of these tail shares gives one fit of the tail. */
const TAIL_SHARES = [0.2, 0.03, 3e-3, 3e-4, 3e-5, 3e-6];
/** A fit beyond the first needs this many observations past its far end. */
const MIN_TAIL_OBSERVATIONS = 5;
/** Every so many earlier values of about the same size divide a surprise by e. */
const PRECEDENTS = 5;
/** Times as far from the median as the bulk reaches, after Tukey's outer fence. */
const FAR_OUT = 3;
/** Keeps the differences between values from overflowing. */
const LARGEST = 1e300;
const MIN_LOG_PROBABILITY = Math.log(1e-60);

/** A power law for the distances from the median beyond `start`, which `share` of values exceed. */
interface TailFit {
  share: number;
  start: number;
  /** Added to distances. With the median here, the law is one of the values themselves. */
  offset: number;
  exponent: number;
}

type Options = Pick<SeriesOptions, 'bucketSpanMs' | 'kind' | 'side'>;
type Saved = [sketch: SavedSketch, learnedAt: number, buckets: number];

const sortedNumbers = (values: readonly number[]) => Float64Array.from(values).sort();

/**
 * The distribution of one number over the members of a population. Tails are extended as power
 * laws, the heaviest kind that data commonly has, so that noise stays quiet whatever its shape.
 */
class PopulationModel implements Model {
  private readonly sketch: QuantileSketch;
  private learnedAt: number;
  private buckets: number;
  private pending: number[] = [];
  private median = 0;
  private peerMedian = 0;
  private fits = new Map<number, TailFit[]>();

  constructor(
    private readonly options: Options,
    saved?: Saved,
  ) {
    this.sketch = new QuantileSketch(saved?.[0]);
    this.learnedAt = saved?.[1] ?? 0;
    this.buckets = saved?.[2] ?? 0;
  }

  get sizeBytes() {
    return 200 + this.sketch.sizeBytes;
  }

  save(): Saved {
    return [this.sketch.save(), this.learnedAt, this.buckets];
  }

  meetPeers(values: readonly Value[]): void {
    this.median = this.peerMedian = this.sketch.quantile(0.5);
    this.fits = new Map();
    if (values.length < MIN_PEERS) return;
    this.peerMedian = sortedNumbers(values.map((value) => value[0]!))[values.length >> 1]!;
  }

  /** A member must stand out both from the past and from its peers in this bucket. */
  assess(_time: number, [value = 0]: Value): Verdict {
    const { median, peerMedian, options } = this;
    if (this.sketch.total < MIN_OBSERVATIONS) return { probability: 1, typical: [value] };
    const direction = value > median ? 1 : -1;
    const followsPeers = direction * (peerMedian - median) > 0;
    const typical = [followsPeers ? peerMedian : median];
    if (options.side === (direction > 0 ? 'low' : 'high')) return { probability: 1, typical };

    const stretch = followsPeers && median * peerMedian > 0 ? Math.max(peerMedian / median, 1) : 1;
    const distance = (direction * (value - typical[0]!)) / stretch;
    const tail = this.tailProbability(distance, direction);
    return {
      probability: Math.min(options.side === 'both' ? 2 * tail : tail, 1),
      typical,
      isFarOut: distance > FAR_OUT * this.tailFits(direction)[0]!.start,
    };
  }

  /** The fit nearest the bulk withstands outliers; those further out notice a light tail. */
  private tailProbability(distance: number, direction: number): number {
    const maturity = Math.min(this.buckets / MATURE_BUCKETS, 1) ** 2;
    let least = 0;
    for (const { share, start, offset, exponent } of this.tailFits(direction)) {
      if (distance <= start) break;
      const ratio = (distance + offset) / (start + offset);
      const fitted = Math.max(Math.log(share) - exponent * Math.log(ratio), MIN_LOG_PROBABILITY);
      const nearly = (start + offset) * ratio ** 0.75 - offset;
      const precedents = this.sketch.weightBeyond(this.median + direction * nearly, direction);
      const observed = Math.log((precedents + 1) / (this.sketch.total + 1));
      const trust = maturity * Math.exp(-precedents / PRECEDENTS);
      least = Math.min(least, trust * fitted + (1 - trust) * observed);
    }
    return Math.exp(least);
  }

  private tailFits(direction: number): TailFit[] {
    let fits = this.fits.get(direction);
    if (!fits) this.fits.set(direction, (fits = this.fitTail(direction)));
    return fits;
  }

  private fitTail(direction: number): TailFit[] {
    const { sketch, median } = this;
    const shares = TAIL_SHARES.filter(
      (share, index) => index < 2 || share * sketch.total >= MIN_TAIL_OBSERVATIONS,
    );
    const distances = shares.map((share) =>
      Math.abs(sketch.quantile(direction > 0 ? 1 - share : share) - median),
    );
    const straddlesZero = sketch.quantile(0.03) < 0 && sketch.quantile(0.97) > 0;
    const size = Math.abs(median);
    // Ties must not pass for an infinitely steep tail.
    const grain =
      this.options.kind === 'count' ? 0.5 : distances[1]! / 20 || size / 100 || Number.EPSILON;
    return shares.slice(1).map((share, index) => {
      const near = distances[index]!;
      const start = Math.max(distances[index + 1]!, near + grain);
      const offset = Math.max(size, 2 * grain, straddlesZero ? 4 * start : 0);
      const doubt = 1 + 1 / Math.sqrt(share * sketch.total);
      const growth = Math.log((start + offset) / (near + offset)) * doubt;
      return { share, start, offset, exponent: Math.log(shares[index]! / share) / growth };
    });
  }

  learn(_time: number, value: Value): void {
    this.pending.push(Math.max(Math.min(value[0]!, LARGEST), -LARGEST));
  }

  settle(time: number): void {
    if (this.pending.length === 0) return;
    const memory = Math.max(WEEK, 200 * this.options.bucketSpanMs);
    // A pause in the data is no reason to forget everything.
    const elapsed = Math.min(Math.max(time - this.learnedAt, 0), memory / 50);
    this.sketch.absorb(sortedNumbers(this.pending), Math.exp(-elapsed / memory));
    this.learnedAt = time;
    this.buckets++;
    this.pending = [];
  }

  expect() {
    const { sketch } = this;
    if (sketch.total === 0) return undefined;
    return {
      lower: sketch.quantile(0.025),
      typical: sketch.quantile(0.5),
      upper: sketch.quantile(0.975),
    };
  }
}

export const populationModels = (options: Options): ModelType => ({
  maxBytes: 6 * 1024,
  create: (saved) => new PopulationModel(options, saved as Saved | undefined),
});
