import { commonWords } from './alignment';
import type { MessageGroup } from './messages';
import { CALENDAR_WORDS } from './text_analyzer';
import { NUMBER, Role, SLOT, isAddress, isWord, roleOf } from './tokens';

// The first saved format kept only the words that all of a category's messages shared, and the
// weight of its first message. A message belonged if those words made up 70% of its own weight.
const SHARE = 0.7;
const HEAVY =
  /^(\p{L}{3,}(ed|ing)|in|out|on|off|up|down|no|not|ok|start|stop|open|close|begin|end|allow|deny|debug|info|warn|error|fatal|fail|failure|success|successful|timeout|valid|invalid|cannot|unable|lost|full)$/iu;

const weightOf = (tokens: readonly string[]) =>
  tokens.reduce(
    (sum, word) => sum + (HEAVY.test(word) ? 4 : /^[\p{L}\p{M}]+$/u.test(word) ? 2 : 1),
    0,
  );

interface Saved {
  tokens: string[];
  firstWeight?: number;
}

/** How that format cut a message: it knew no queries or hardware addresses, and `a....0` was a number. */
const WORD = /[\p{L}\p{N}](?:[\p{L}\p{M}\p{N}]|(?:[_.@/\\-]|:\/\/)+(?=[\p{L}\p{N}]))*/gu;
const wordsOf = (text: string) =>
  (text.match(WORD) ?? []).filter((word) => !/\p{N}/u.test(word) && !CALENDAR_WORDS.has(word));

/** The message's tokens, with slots for the words that a category has not kept. */
function withSlots(message: readonly string[], kept: readonly string[]): string[] {
  return message.map((token, index) => {
    const role = roleOf(message, index);
    if (kept.includes(token) || role === Role.outcome || !isWord(token)) return token;
    return role === Role.filler && !isAddress(token) ? NUMBER : SLOT;
  });
}

/**
 * The closest category of that format that would have taken a message, and the tokens that it has
 * in today's. The format does not say where words varied, so the message shows that.
 */
export function upgradeFor<T extends Saved>(
  { tokens: message, examples: [example = ''] }: MessageGroup,
  categories: readonly T[],
) {
  const waiting = categories.filter(({ firstWeight }) => firstWeight !== undefined);
  const readings = waiting.length > 0 ? [message.filter(isWord), wordsOf(example)] : [];
  let best: { category: T; merged: string[] } | undefined;
  for (const category of waiting) {
    const { tokens, firstWeight } = category;
    if (tokens.length <= (best?.category.tokens.length ?? 0)) continue;
    const holding = readings.filter((words) => tokens.every((word) => words.includes(word)));
    if (holding.length === 0) continue;
    const weight = weightOf(tokens);
    const hasVaried = firstWeight! > weight;
    const belongs = (words: string[]) =>
      commonWords(tokens, words).length === tokens.length &&
      weight >= (hasVaried ? SHARE : 1) * weightOf(words);
    if (holding.some(belongs))
      best = { category, merged: hasVaried ? withSlots(message, tokens) : message };
  }
  return best;
}
