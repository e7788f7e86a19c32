import { keyOf, type Cell } from '../gather/cell_table';
import { blameAll } from '../influence';
import { populationModels, type Model } from '../models';
import { eachLightly, eachSliced } from '../sliced';
import type { Sliced } from '../types';
import { detach } from '../values';
import { NOTABLE, type Analyser, type DetectorSetup, type Pass } from './analyser';
import { groupCells, sortedCells, type Group } from './groups';
import { Roster, plainState } from './roster';

/** A value is rare while no more members than this have had it. */
const FEW_MEMBERS = 2;
/** At first every value is rare. */
const MIN_BUCKETS = 10;

export const SHARED_VALUE_BYTES = 200;

interface Partition {
  buckets: number;
  model: Model;
}

const rowsIn = (cells: readonly Cell[]) => cells.reduce((sum, { tally }) => sum + tally.count, 0);

/** Finds members with far more rows of rare by values than other members have. */
export class FrequentlyRareAnalyser implements Analyser {
  readonly rosters;
  private readonly partitions: Roster<Partition>;
  private readonly values: Roster<{ members: string[] }>;

  constructor({ span, budget }: DetectorSetup) {
    const models = populationModels({ bucketSpanMs: span, kind: 'count', side: 'high' });
    this.partitions = new Roster<Partition>(
      {
        maxBytes: models.maxBytes,
        create(saved = [0]) {
          const [buckets, model] = saved as [number, unknown];
          return { buckets, model: models.create(model) };
        },
        save: ({ buckets, model }) => [buckets, model.save()],
      },
      budget,
    );
    this.values = new Roster(
      plainState(SHARED_VALUE_BYTES, () => ({ members: [] as string[] })),
      budget,
    );
    this.rosters = [this.partitions, this.values];
  }

  get usedBytes(): number {
    return this.partitions.maxBytes + this.values.maxBytes;
  }

  paths() {
    return this.values.entries.values();
  }

  *analyse(pass: Pass): Sliced {
    const cells = yield* sortedCells(pass.cells);
    const rareValues = new Set<string>();
    const values = yield* groupCells(cells, (path) => path.slice(0, -1));
    yield* eachLightly(values.values(), (value) => {
      if (this.membersOf(pass, value) <= FEW_MEMBERS) rareValues.add(value.key);
    });
    const isRare = (cell: Cell) => rareValues.has(keyOf(cell.path.slice(0, -1)));
    for (const group of (yield* groupCells(cells, (path) => path.slice(0, -2))).values()) {
      const partition = pass.isFinal
        ? this.partitions.visit(group.path, pass.age, group.key)
        : this.partitions.entries.get(group.key);
      if (!partition) continue;
      const { state } = partition;
      if (state.buckets >= MIN_BUCKETS) yield* this.compareMembers(pass, group, state, isRare);
      if (pass.isFinal) state.buckets++;
      yield;
    }
  }

  /** How many members have had the value, this bucket included, counted up to one too many. */
  private membersOf(pass: Pass, { key, path, cells }: Group): number {
    const earlier = this.values.entries.get(key)?.state.members ?? [];
    const join = (some: Cell[]) =>
      [...new Set([...earlier, ...some.map((cell) => cell.path.at(-1)!)])].slice(
        0,
        FEW_MEMBERS + 1,
      );
    if (pass.isFinal) {
      const value = this.values.visit(path, pass.age, key);
      if (!value) return Infinity;
      if (earlier.length <= FEW_MEMBERS) {
        const lessons = cells.filter((cell) => !pass.skipsUpdate(cell.path, [], []));
        value.state.members = detach(join(lessons));
      }
    }
    return earlier.length > FEW_MEMBERS ? earlier.length : join(cells).length;
  }

  private *compareMembers(
    pass: Pass,
    group: Group,
    { model }: Partition,
    isRare: (cell: Cell) => boolean,
  ): Sliced {
    const members = yield* groupCells(group.cells, (path) => path.slice(-1));
    model.meetPeers?.([]);
    pass.comparisons += members.size;
    yield* eachSliced(members.values(), ({ cells }) => {
      const rare = cells.filter(isRare);
      const reported = rare.filter((cell) => !pass.skipsResult(cell.path, [], []));
      const { probability, typical, isFarOut } = model.assess(pass.time, [rowsIn(reported)]);
      for (const { key, path, tally, parts } of probability < NOTABLE ? reported : []) {
        pass.findings.push({
          key,
          path,
          probability,
          actual: [tally.count],
          typical,
          oddity: isFarOut ? probability : undefined,
          description: 'rare',
          blame: () => parts.map(blameAll),
        });
      }
      const lessons = cells.filter((cell) => !pass.skipsUpdate(cell.path, [], []));
      if (pass.isFinal && lessons.length > 0) {
        model.learn(pass.time, [rowsIn(lessons.filter(isRare))]);
      }
    });
    model.settle?.(pass.time);
  }
}
