import { keyOf } from '../gather/cell_table';
import type { MemoryBudget } from '../memory_budget';
import { eachLightly } from '../sliced';
import type { Sliced } from '../types';
import { detach } from '../values';

export interface Entry<State> {
  key: string;
  path: string[];
  /** The job's age, in buckets, when this last had rows. */
  lastSeen: number;
  state: State;
}

/** What a roster needs to know about the state it keeps. */
export interface StateType<State> {
  /** The size that one state never outgrows. */
  maxBytes: number;
  create(saved?: unknown): State;
  save?(state: State): unknown;
  /** Told of an entry that is restored, with 1, or pruned, with -1. */
  recount?(entry: Entry<State>, change: 1 | -1): void;
}

export type SavedEntry = [path: string[], lastSeen: number, state: unknown];

export const ENTRY_BYTES = 200;

const overheadOf = (path: readonly string[]) =>
  path.reduce((bytes, value) => bytes + 2 * value.length, ENTRY_BYTES);

/** The series, or other things, that a detector knows: within the memory limit, and not for ever. */
export class Roster<State> {
  readonly entries = new Map<string, Entry<State>>();
  /** The bytes of the entries without their states. */
  overheadBytes = 0;

  constructor(
    private readonly type: StateType<State>,
    private readonly budget: MemoryBudget,
  ) {}

  /** The bytes of the entries if each state were at its largest. */
  get maxBytes(): number {
    return this.overheadBytes + this.entries.size * this.type.maxBytes;
  }

  find(path: readonly string[]): State | undefined {
    return this.entries.get(keyOf(path))?.state;
  }

  /** The entry, marked as seen. It is added if it is new, unless memory is short. */
  visit(path: readonly string[], age: number, key = keyOf(path)): Entry<State> | undefined {
    const entry = this.entries.get(key);
    if (entry) entry.lastSeen = age;
    else if (this.budget.tryReserve(overheadOf(path) + this.type.maxBytes)) {
      return this.insert(detach([...path]), age, this.type.create());
    }
    return entry;
  }

  private insert(path: string[], lastSeen: number, state: State): Entry<State> {
    const entry = { key: keyOf(path), path, lastSeen, state };
    this.entries.set(entry.key, entry);
    this.overheadBytes += overheadOf(path);
    return entry;
  }

  prune(seenBefore: number): Sliced {
    return eachLightly(this.entries.values(), (entry) => {
      if (entry.lastSeen >= seenBefore) return;
      this.entries.delete(entry.key);
      this.overheadBytes -= overheadOf(entry.path);
      this.budget.adjust(-overheadOf(entry.path) - this.type.maxBytes);
      this.type.recount?.(entry, -1);
    });
  }

  *save(): Generator<SavedEntry, void, void> {
    for (const { path, lastSeen, state } of this.entries.values()) {
      yield [path, lastSeen, this.type.save ? this.type.save(state) : state];
    }
  }

  restore([path, lastSeen, saved]: SavedEntry): void {
    this.budget.adjust(overheadOf(path) + this.type.maxBytes);
    const entry = this.insert(path, lastSeen, this.type.create(saved));
    this.type.recount?.(entry, 1);
  }
}

/** A roster with the type of its state forgotten. */
export type AnyRoster = Pick<Roster<never>, 'prune' | 'save' | 'restore'>;

/** For a state that is plain JSON and starts as a copy of `initial`. */
export const plainState = <State extends object>(
  maxBytes: number,
  initial: () => State,
): StateType<State> => ({ maxBytes, create: (saved) => (saved as State | undefined) ?? initial() });
