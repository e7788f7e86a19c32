import type { CategorizationStats, CategoryDefinition } from '../../../../common/anomaly/results';
import type { MemoryBudget } from '../memory_budget';
import { byKey, sortSliced } from '../sliced';
import { detach } from '../values';
import { upgradeFor } from './first_format';
import { categoriesFor } from './matching';
import type { MessageGroup } from './messages';
import { isWord } from './tokens';

const COMPARISONS_PER_SLICE = 2000;
/** Fewer messages than this say nothing about how well categorization suits the field. */
const MIN_MESSAGES_TO_JUDGE = 100;

export interface Category {
  id: number;
  partition?: string;
  /** The words that all its messages have, in order, with signs for what varies between them. */
  tokens: string[];
  /** Only from the first saved format, until its next message. */
  firstWeight?: number;
  matches: number;
  maxLength: number;
  examples: string[];
}

interface CategorizerOptions {
  jobId: string;
  partitionField?: string;
  examplesLimit: number;
  stopOnWarn: boolean;
}

type Messages = Pick<MessageGroup, 'count' | 'maxLength' | 'examples'>;

/** What one bucket's messages have done so far. */
interface Lesson {
  /** How many categories there were before. The ids of later ones are not yet final. */
  published: number;
  changed: Set<Category>;
  /** The keys of the groups that each category took. */
  members: Map<Category, string[]>;
}

const bytesOfTexts = (texts: readonly string[]) =>
  texts.reduce((bytes, text) => bytes + 24 + 2 * text.length, 0);

const bytesOf = ({ tokens, examples }: Category) =>
  200 + bytesOfTexts(tokens) + bytesOfTexts(examples);

const matchesOf = (categories: readonly Category[]) =>
  categories.reduce((sum, { matches }) => sum + matches, 0);

/** Whether the field is a poor one to categorize: its messages are all alike, or all different. */
function isUnsuitable(categories: readonly Category[]): boolean {
  const messages = matchesOf(categories);
  const singles = categories.filter(({ matches }) => matches === 1).length;
  const { length } = categories;
  return (
    messages >= MIN_MESSAGES_TO_JUDGE &&
    (length === 1 || length > messages / 2 || singles > 0.9 * length)
  );
}

const escapeRegex = (text: string) => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');

/** Sorts messages into kinds by the words they share. */
export class Categorizer {
  readonly all: Category[] = [];
  /** The messages that there was no memory to make a category for. */
  failures = 0;
  usedBytes = 0;
  private readonly partitions = new Map<string | undefined, Category[]>();

  constructor(
    private readonly options: CategorizerOptions,
    private readonly budget: Pick<MemoryBudget, 'tryReserve' | 'adjust'>,
  ) {}

  restore(category: Category): void {
    this.all.push(category);
    const siblings = this.partitions.get(category.partition);
    if (siblings) siblings.push(category);
    else this.partitions.set(category.partition, [category]);
    this.charge(bytesOf(category));
  }

  private charge(bytes: number): void {
    this.usedBytes += bytes;
    this.budget.adjust(bytes);
  }

  private hasRoomFor(bytes: number): boolean {
    const fits = this.budget.tryReserve(bytes);
    if (fits) this.budget.adjust(-bytes);
    return fits;
  }

  /** A copy to try an open bucket on. */
  fork(): Categorizer {
    const copy = new Categorizer(this.options, { tryReserve: () => true, adjust: () => undefined });
    for (const category of this.all) copy.restore({ ...category });
    return copy;
  }

  /** Gives the category id for each group's key, and the definitions that have changed. */
  *learn(groups: ReadonlyMap<string, MessageGroup>) {
    const lesson: Lesson = { published: this.all.length, changed: new Set(), members: new Map() };
    const stopped = new Set(this.options.stopOnWarn ? this.unsuitablePartitions() : []);
    let comparisons = 0;
    for (const group of yield* sortSliced([...groups.values()], byKey)) {
      if (stopped.has(group.partition)) continue;
      const category = this.place(group, lesson);
      if (!category) this.failures += group.count;
      else if (lesson.members.has(category)) lesson.members.get(category)!.push(group.key);
      else lesson.members.set(category, [group.key]);
      comparisons += 100 + (this.partitions.get(group.partition)?.length ?? 0);
      if (comparisons < COMPARISONS_PER_SLICE) continue;
      comparisons = 0;
      yield;
    }
    for (let i = lesson.published; i < this.all.length; i++) this.all[i]!.id = i + 1;
    const ids = new Map<string, string>();
    for (const [{ id }, keys] of lesson.members) for (const key of keys) ids.set(key, String(id));
    return { ids, definitions: [...lesson.changed].map((category) => this.define(category)) };
  }

  private place(group: MessageGroup, lesson: Lesson): Category | undefined {
    const siblings = this.partitions.get(group.partition) ?? [];
    const [closest, ...others] = categoriesFor(group.tokens, group.count, siblings);
    const older = upgradeFor(group, siblings);
    const isOlderCloser =
      older &&
      (closest?.differences.length !== 0 || older.category.tokens.length >= closest.shared);
    const chosen = isOlderCloser ? older : closest;
    if (!chosen) return this.create(group, lesson);
    const { category, merged } = chosen;
    if (older?.category === category) category.firstWeight = undefined;
    this.extend(category, merged, group, lesson);
    for (const other of others) {
      if (other.category.id > lesson.published) this.absorb(other.category, category, lesson);
    }
    return category;
  }

  private extend(category: Category, tokens: string[], added: Messages, { changed }: Lesson): void {
    const before = { ...category };
    const room = this.options.examplesLimit - category.examples.length;
    const examples = added.examples
      .filter((one) => !category.examples.includes(one))
      .slice(0, room);
    if (examples.length > 0 && this.hasRoomFor(bytesOfTexts(examples))) {
      category.examples = [...category.examples, ...detach(examples)];
    }
    const isWider = tokens.join(' ') !== category.tokens.join(' ');
    if (isWider) category.tokens = detach(tokens);
    category.matches += added.count;
    category.maxLength = Math.max(category.maxLength, added.maxLength);
    const growth = bytesOf(category) - bytesOf(before);
    this.charge(growth);
    // Storing every new count would mean a write for each category in each bucket.
    const countGrew = Math.floor(8 * Math.log2(category.matches)) > 8 * Math.log2(before.matches);
    if (isWider || growth !== 0 || countGrew || category.maxLength > before.maxLength)
      changed.add(category);
  }

  /** Takes back a category made in this bucket, if another has since widened to hold it. */
  private absorb(fresh: Category, into: Category, lesson: Lesson): void {
    if (fresh === into) return;
    const [fit] = categoriesFor(fresh.tokens, fresh.matches, [into]);
    if (!fit || fit.differences.length > 0) return;
    for (const list of [this.all, this.partitions.get(fresh.partition)!]) {
      list.splice(list.lastIndexOf(fresh), 1);
    }
    this.charge(-bytesOf(fresh));
    this.extend(into, fit.merged, { ...fresh, count: fresh.matches }, lesson);
    const { members, changed } = lesson;
    members.set(into, [...(members.get(into) ?? []), ...members.get(fresh)!]);
    members.delete(fresh);
    changed.delete(fresh);
  }

  private create(group: MessageGroup, { changed }: Lesson): Category | undefined {
    const { partition, tokens, count: matches, maxLength, examples } = group;
    const id = this.all.length + 1;
    const category = detach({ id, partition, tokens, matches, maxLength, examples });
    if (!this.hasRoomFor(bytesOf(category))) return undefined;
    this.restore(category);
    changed.add(category);
    return category;
  }

  define({ id, partition, tokens, maxLength, examples, matches }: Category): CategoryDefinition {
    const { jobId, partitionField } = this.options;
    const words = tokens.filter(isWord);
    return {
      result_type: 'category_definition',
      job_id: jobId,
      category_id: id,
      mlcategory: String(id),
      ...(partition !== undefined && {
        partition_field_name: partitionField,
        partition_field_value: partition,
      }),
      terms: words.join(' '),
      regex: words.length > 0 ? `.*?${words.map(escapeRegex).join('.+?')}.*` : '.*',
      max_matching_length: Math.ceil((maxLength * 11) / 10),
      examples,
      num_matches: matches,
    };
  }

  private unsuitablePartitions() {
    return [...this.partitions].filter(([, all]) => isUnsuitable(all)).map(([name]) => name);
  }

  stats(): CategorizationStats {
    const { all } = this;
    const messages = matchesOf(all);
    return {
      categorized_doc_count: messages,
      total_category_count: all.length,
      frequent_category_count: all.filter(({ matches }) => matches > messages / 100).length,
      rare_category_count: all.filter(({ matches }) => matches === 1).length,
      dead_category_count: 0,
      failed_category_count: this.failures,
      categorization_status: this.unsuitablePartitions().length > 0 ? 'warn' : 'ok',
    };
  }
}
