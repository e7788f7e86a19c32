import type { CategorizationStats, CategoryDefinition } from '../../../../common/anomaly/results';
import type { MemoryBudget } from '../memory_budget';
import { byKey, sortSliced } from '../sliced';
import { detach } from '../values';
import type { MessageGroup } from './messages';
import { commonTokens, totalWeight, weightOf } from './similarity';

/** The share, by weight, of both a message's and a category's first words that must be common. */
const SIMILARITY = 0.7;
const COMPARISONS_PER_SLICE = 2000;
/** Fewer messages than this say nothing about how well categorization suits the field. */
const MIN_MESSAGES_TO_JUDGE = 100;

export interface Category {
  id: number;
  partition?: string;
  /** The words that all its messages have, in order. */
  tokens: string[];
  /** The weight of its first message's words, which keeps it from wearing down to nothing. */
  firstWeight: number;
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
    const ids = new Map<string, string>();
    const changed = new Set<Category>();
    const stopped = new Set(this.options.stopOnWarn ? this.unsuitablePartitions() : []);
    let comparisons = 0;
    for (const group of yield* sortSliced([...groups.values()], byKey)) {
      if (stopped.has(group.partition)) continue;
      const category = this.place(group, changed);
      if (category) ids.set(group.key, String(category.id));
      else this.failures += group.count;
      comparisons += 20 + (this.partitions.get(group.partition)?.length ?? 0);
      if (comparisons < COMPARISONS_PER_SLICE) continue;
      comparisons = 0;
      yield;
    }
    return { ids, definitions: [...changed].map((category) => this.define(category)) };
  }

  private closestTo({ partition, tokens }: MessageGroup) {
    const weights = new Map(tokens.map((token) => [token, weightOf(token)]));
    const weight = totalWeight(tokens);
    let best: { category: Category; tokens: string[]; similarity: number } | undefined;
    for (const category of this.partitions.get(partition) ?? []) {
      const whole = Math.max(weight, category.firstWeight);
      const atMost = category.tokens.reduce((sum, token) => sum + (weights.get(token) ?? 0), 0);
      if (atMost < SIMILARITY * whole) continue;
      const common = commonTokens(category.tokens, tokens, weights);
      const similarity = whole === 0 ? 1 : common.weight / whole;
      if (similarity >= SIMILARITY && similarity > (best?.similarity ?? 0)) {
        best = { category, tokens: common.tokens, similarity };
      }
    }
    return best;
  }

  private place(group: MessageGroup, changed: Set<Category>): Category | undefined {
    const closest = this.closestTo(group);
    if (!closest) return this.create(group, changed);
    const { category, tokens } = closest;
    const before = { ...category };
    const room = this.options.examplesLimit - category.examples.length;
    const examples = group.examples
      .filter((one) => !category.examples.includes(one))
      .slice(0, room);
    if (examples.length > 0 && this.hasRoomFor(bytesOfTexts(examples))) {
      category.examples = [...category.examples, ...detach(examples)];
    }
    category.tokens = tokens;
    category.matches += group.count;
    category.maxLength = Math.max(category.maxLength, group.maxLength);
    const growth = bytesOf(category) - bytesOf(before);
    this.charge(growth);
    // Storing every new count would mean a write for each category in each bucket.
    const countGrew = Math.floor(8 * Math.log2(category.matches)) > 8 * Math.log2(before.matches);
    if (growth !== 0 || countGrew || category.maxLength > before.maxLength) changed.add(category);
    return category;
  }

  private create(group: MessageGroup, changed: Set<Category>): Category | undefined {
    const { partition, tokens, count: matches, maxLength, examples } = group;
    const [id, firstWeight] = [this.all.length + 1, totalWeight(tokens)];
    const category = detach({ id, partition, tokens, firstWeight, matches, maxLength, examples });
    if (!this.hasRoomFor(bytesOf(category))) return undefined;
    this.restore(category);
    changed.add(category);
    return category;
  }

  define({ id, partition, tokens, maxLength, examples, matches }: Category): CategoryDefinition {
    const { jobId, partitionField } = this.options;
    return {
      result_type: 'category_definition',
      job_id: jobId,
      category_id: id,
      mlcategory: String(id),
      ...(partition !== undefined && {
        partition_field_name: partitionField,
        partition_field_value: partition,
      }),
      terms: tokens.join(' '),
      regex: tokens.length > 0 ? `.*?${tokens.map(escapeRegex).join('.+?')}.*` : '.*',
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
