import { toTexts } from '../values';

const MAX_EXAMPLE_LENGTH = 1000;

/** The messages of one bucket that have the same words, and so will have the same category. */
export interface MessageGroup {
  /** Stands for the category in the bucket's cells until the bucket closes. */
  key: string;
  partition?: string;
  tokens: string[];
  count: number;
  maxLength: number;
  /** The first few in alphabetical order, which does not depend on the order of rows. */
  examples: string[];
}

export class MessageReader {
  constructor(
    private readonly analyze: (message: string) => string[],
    private readonly examplesLimit: number,
  ) {}

  /** Adds a message to its group, and gives the group's key; undefined if there is no message. */
  add(
    groups: Map<string, MessageGroup>,
    field: unknown,
    partition: string | undefined,
    weight: number,
  ) {
    const message = typeof field === 'string' ? field : toTexts(field).join(' ');
    if (message.trim() === '') return undefined;
    const tokens = this.analyze(message);
    const key = `${tokens.join(' ')}\n${partition ?? ''}`;
    let group = groups.get(key);
    if (!group)
      groups.set(key, (group = { key, partition, tokens, count: 0, maxLength: 0, examples: [] }));
    group.count += weight;
    group.maxLength = Math.max(group.maxLength, message.length);

    const { examples } = group;
    const example = message.slice(0, MAX_EXAMPLE_LENGTH);
    const belongs = examples.length < this.examplesLimit || example < (examples.at(-1) ?? '');
    if (belongs && !examples.includes(example)) {
      group.examples = [...examples, example].sort().slice(0, this.examplesLimit);
    }
    return group.key;
  }
}
