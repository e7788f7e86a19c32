import { Phrase, align, type Alignment, type Difference } from './alignment';
import { Role, isWord } from './tokens';

/** After this many messages with the same word, another word makes another kind of message. */
const CONSTANT_AFTER: Partial<Record<Role, number>> = { [Role.value]: 10, [Role.name]: 100 };
/** So many different words in one place show that it varies: */
const VARIETY = {
  /** where a name is expected, */
  ofNames: 3,
  /** where a new one comes at least once in `MESSAGES_PER_NOVELTY`, among two or more fixed words, */
  ofNovelties: 5,
  /** and anywhere. */
  ofAnything: 12,
};
const MESSAGES_PER_NOVELTY = 10;
/** Bounds the work for one message, however many categories resemble it. */
const MAX_NEIGHBOURS = 64;

interface Known {
  tokens: string[];
  matches: number;
}

interface Neighbour<T> extends Alignment {
  category: T;
}

/** The words that similar categories have at one place of a message. */
class Variety {
  private readonly firsts = new Set<string | undefined>();
  private readonly lasts = new Set<string | undefined>();
  private messages = 0;

  add(words: readonly string[], messages: number): void {
    this.firsts.add(words[0]);
    this.lasts.add(words.at(-1));
    this.messages += messages;
  }

  excuses(role: Role, shared: number): boolean {
    const words = 1 + Math.min(this.firsts.size, this.lasts.size);
    if (words >= (role === Role.name ? VARIETY.ofNames : VARIETY.ofAnything)) return true;
    return (
      shared > 1 && words >= VARIETY.ofNovelties && this.messages <= words * MESSAGES_PER_NOVELTY
    );
  }
}

/** Whether the look and place of the words are enough to take them for a variable. */
function seemsVariable({ role, replacesFiller }: Difference, messages: number): boolean {
  if (replacesFiller && role === Role.name) return true;
  return messages < (CONSTANT_AFTER[role] ?? 0);
}

/** Messages of nothing but numbers and addresses share no words, and are alike. */
const isAlike = ({ shared, unshared, differences }: Alignment, terms: number) =>
  differences.length === 0 ? shared > 0 || terms === 0 : shared >= unshared;

const byCloseness = (a: Neighbour<Known>, b: Neighbour<Known>) =>
  a.differences.length - b.differences.length ||
  b.shared - a.shared ||
  a.category.matches - b.category.matches;

const SIEVE_SIZE = 64;
const roughHash = (word: string) => (word.charCodeAt(0) + 7 * word.length) % SIEVE_SIZE;

/** The categories that have enough of a message's words to be worth aligning, the closest first. */
function shortlist<T extends Known>(
  tokens: readonly string[],
  terms: number,
  all: readonly T[],
): T[] {
  const words = new Set(tokens.filter(isWord));
  // Most words of most categories are absent, which this tells faster than the set.
  const sieve = new Uint8Array(SIEVE_SIZE);
  for (const word of words) sieve[roughHash(word)] = 1;
  const candidates: Array<{ category: T; lead: number }> = [];
  for (const category of all) {
    let found = 0;
    let missing = 0;
    for (const token of category.tokens) {
      if (sieve[roughHash(token)] === 1 && words.has(token)) found++;
      else if (token.length > 1 || isWord(token)) missing++;
    }
    const isNear = 2 * found >= terms || (missing === 0 && found > 0);
    if (isNear) candidates.push({ category, lead: found - missing });
  }
  candidates.sort((a, b) => b.lead - a.lead);
  return candidates.slice(0, MAX_NEIGHBOURS).map(({ category }) => category);
}

/**
 * The categories that a message of these tokens, seen `count` times, could join, the best first.
 * Gives only one if the message fits it as it is.
 */
export function categoriesFor<T extends Known>(
  tokens: readonly string[],
  count: number,
  categories: readonly T[],
): Array<Neighbour<T>> {
  const message = new Phrase(tokens);
  const terms = message.gap(0, tokens.length).terms.length;
  const neighbours: Array<Neighbour<T>> = [];
  const varieties = new Map<string, Variety>();
  for (const category of shortlist(tokens, terms, categories)) {
    const neighbour = { category, ...align(new Phrase(category.tokens), message) };
    if (!isAlike(neighbour, terms)) continue;
    if (neighbour.differences.length === 0) return [neighbour];
    neighbours.push(neighbour);
    for (const { place, known } of neighbour.differences) {
      if (!varieties.has(place)) varieties.set(place, new Variety());
      varieties.get(place)!.add(known, category.matches);
    }
  }
  const isExcused = (difference: Difference, { category, shared }: Neighbour<T>) =>
    difference.role !== Role.outcome &&
    (seemsVariable(difference, Math.max(category.matches, count)) ||
      varieties.get(difference.place)!.excuses(difference.role, shared));
  return neighbours
    .filter((neighbour) => neighbour.differences.every((one) => isExcused(one, neighbour)))
    .sort(byCloseness);
}
