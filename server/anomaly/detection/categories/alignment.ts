import { ASSIGNMENT, NUMBER, Role, SLOT, isAddress, isWord, roleOf } from './tokens';

/** A place where a message has other words than a category. */
export interface Difference {
  /** Where it is in the message. */
  place: string;
  /** The category's words and slots there. */
  known: string[];
  /** The most telling role among the words of both sides. */
  role: Role;
  /** Whether the category has only numbers or addresses there. */
  replacesFiller: boolean;
}

export interface Alignment {
  /** The tokens that the category would have with the message in it. */
  merged: string[];
  /** Without those that the category's slots allow for. */
  differences: Difference[];
  /** The words that both have, and those that vary. Neither counts filler. */
  shared: number;
  unshared: number;
}

interface Term {
  token: string;
  role: Role;
  index: number;
}

/** What one side has between two words that both have. */
interface Gap {
  tokens: string[];
  /** Its slots, and its words other than filler. */
  terms: Term[];
  hasFiller: boolean;
}

/** A list of tokens, and the role of each. */
export class Phrase {
  private readonly roles: Role[] = [];

  constructor(readonly tokens: readonly string[]) {}

  role(index: number): Role {
    return (this.roles[index] ??= roleOf(this.tokens, index));
  }

  gap(from: number, to: number): Gap {
    const gap: Gap = { tokens: this.tokens.slice(from, to), terms: [], hasFiller: false };
    gap.tokens.forEach((token, offset) => {
      const index = from + offset;
      const role = this.role(index);
      if (token === SLOT || role !== Role.filler) gap.terms.push({ token, role, index });
      else if (token !== ASSIGNMENT) gap.hasFiller = true;
    });
    return gap;
  }
}

/** The positions in each of the longest list of words that both have in order. */
export function commonWords(a: readonly string[], b: readonly string[]): Array<[number, number]> {
  const width = b.length + 1;
  const best = new Uint8Array((a.length + 1) * width);
  for (let i = a.length - 1; i >= 0; i--) {
    const word = isWord(a[i]!) ? a[i] : undefined;
    for (let j = b.length - 1; j >= 0; j--) {
      const here = i * width + j;
      best[here] =
        word === b[j]
          ? 1 + best[here + width + 1]!
          : Math.max(best[here + width]!, best[here + 1]!);
    }
  }
  const pairs: Array<[number, number]> = [];
  for (let [i, j] = [0, 0]; i < a.length && j < b.length;) {
    if (a[i] === b[j] && isWord(a[i]!)) pairs.push([i++, j++]);
    else if (best[(i + 1) * width + j]! >= best[i * width + j + 1]!) i++;
    else j++;
  }
  return pairs;
}

/** The tokens that allow for both sides of a gap. */
function mergeGap(ours: Gap, theirs: Gap): string[] {
  const hasAddress = [ours, theirs].some(({ tokens }) => tokens.some(isAddress));
  // Where hosts or paths vary, some will be bare words.
  const least = hasAddress && ours.hasFiller && theirs.hasFiller ? 1 : 0;
  const slots = Math.max(ours.terms.length, theirs.terms.length, least);
  if (slots === 0) return ours.tokens.some(isWord) ? [NUMBER] : ours.tokens;
  const isMixed = ({ tokens, terms, hasFiller }: Gap) =>
    terms.length > 0 ? hasFiller : tokens.includes(NUMBER) && tokens.some(isAddress);
  const merged = new Array<string>(slots).fill(SLOT);
  return isMixed(ours) || isMixed(theirs) ? [...merged, NUMBER] : merged;
}

function differencesIn(ours: Gap, theirs: Gap, start: number): Difference[] {
  const replacesFiller = ours.terms.length === 0 && ours.hasFiller;
  // A slot that a number or an address fills has no room for a word as well.
  const taken = theirs.hasFiller && !ours.hasFiller ? 1 : 0;
  const compare = (known: Term[], given: Term[], place: string): Difference[] => {
    const role = Math.min(...[...known, ...given].map((term) => term.role)) as Role;
    const fits = given.length + taken <= known.length && known.every(({ token }) => token === SLOT);
    if (fits && role !== Role.outcome) return [];
    return [{ place, known: known.map(({ token }) => token), role, replacesFiller }];
  };
  if (ours.terms.length !== theirs.terms.length) {
    return compare(ours.terms, theirs.terms, `gap ${start}`);
  }
  // Word by word, so that a name does not excuse the outcome beside it.
  return theirs.terms.flatMap((term, n) => compare([ours.terms[n]!], [term], `${term.index}`));
}

export function align(category: Phrase, message: Phrase): Alignment {
  const alignment: Alignment = { merged: [], differences: [], shared: 0, unshared: 0 };
  let [i, j] = [0, 0];
  const crossGap = (nextI: number, nextJ: number) => {
    const [ours, theirs] = [category.gap(i, nextI), message.gap(j, nextJ)];
    alignment.merged.push(...mergeGap(ours, theirs));
    alignment.differences.push(...differencesIn(ours, theirs, j));
    alignment.unshared += Math.max(ours.terms.length, theirs.terms.length);
  };
  for (const [nextI, nextJ] of commonWords(category.tokens, message.tokens)) {
    if (nextI > i || nextJ > j) crossGap(nextI, nextJ);
    alignment.merged.push(category.tokens[nextI]!);
    if (message.role(nextJ) !== Role.filler) alignment.shared++;
    [i, j] = [nextI + 1, nextJ + 1];
  }
  crossGap(category.tokens.length, message.tokens.length);
  return alignment;
}
