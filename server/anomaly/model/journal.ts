import omit from 'lodash/omit';
import { stringifyJson } from '../../../common/json';
import type { Engine, InputCounts, LiveSettings, SavedInput, Sliced } from '../detection';
import type { StoredJob } from '../state/job_types';

/**
 * What an engine was given, and not what it made of it, so that a later detector can replay it too.
 * A journal begins with its job.
 */
type Line =
  | [type: 'job', StoredJob]
  | [type: 'settings', LiveSettings]
  | [type: 'advance' | 'skip', time: number]
  | [type: 'counts', InputCounts]
  | [type: 'input', SavedInput];

const toText = (line: Line) => stringifyJson(line);

/** Differs between two versions of a job that might learn differently. */
export const jobLine = (job: StoredJob) =>
  toText(['job', omit(job, 'description', 'groups') as StoredJob]);

export const jobIn = (line: string) => (JSON.parse(line) as ['job', StoredJob])[1];

/** Notes what happens to an engine during one stretch of work. */
export class JournalWriter {
  readonly settingsLine: string;
  characters = 0;
  private readonly lines: string[] = [];
  private advancedTo: number | undefined;

  constructor(
    private readonly engine: Engine,
    settings: LiveSettings,
  ) {
    this.settingsLine = toText(['settings', settings]);
  }

  get isEmpty(): boolean {
    return this.lines.length === 0 && this.advancedTo === undefined;
  }

  /** All that the bucket holds, in the place of whatever was stored of it before. */
  addBucket(start: number): void {
    for (const part of this.engine.input.save(start)) this.add(['input', part]);
  }

  /** The counts too, since posted rows that came too late are in no bucket. */
  addOpenBuckets(): void {
    for (const start of this.engine.input.openBuckets) this.addBucket(start);
    this.addCounts();
  }

  /** A run of empty buckets takes one line. */
  advance(time: number): void {
    this.advancedTo = time;
  }

  skip(time: number): void {
    this.add(['skip', time]);
  }

  finish(): string[] {
    this.addCounts();
    return this.lines;
  }

  private addCounts(): void {
    this.add(['counts', this.engine.input.saveCounts()]);
  }

  private add(line: Line): void {
    if (this.advancedTo !== undefined) this.lines.push(toText(['advance', this.advancedTo]));
    this.advancedTo = undefined;
    const text = toText(line);
    this.lines.push(text);
    this.characters += text.length;
  }
}

/** The results were stored before the journal was, so they are not needed again. */
export function* replay(engine: Engine, lines: Iterable<string>): Sliced {
  for (const text of lines) {
    const line = JSON.parse(text) as Line;
    if (line[0] === 'input') engine.input.restore(line[1]);
    else if (line[0] === 'counts') engine.input.restoreCounts(line[1]);
    else if (line[0] === 'settings') engine.configure(line[1]);
    else if (line[0] === 'skip') engine.skipTo(line[1]);
    else if (line[0] === 'advance') {
      const work = engine.advance(line[1]);
      while (!work.next().done) yield;
    }
    yield;
  }
}
