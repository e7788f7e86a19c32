import { commonWords } from './alignment';
import { NUMBER, Role, SLOT, isAddress, isWord, roleOf } from './tokens';

// The first saved format kept only the words that all of a category's messages shared, and the
// weight of its first message. A message belonged if those words made up 70% of its own weight.
const SHARE = 0.7;
const HEAVY =
  /^(\p{L}{3,}(ed|ing)|in|out|on|off|up|down|no|not|ok|start|stop|open|close|begin|end|allow|deny|debug|info|warn|error|fatal|fail|failure|success|successful|timeout|valid|invalid|cannot|unable|lost|full)$/iu;

const weightOf = (tokens: readonly string[]) =>
  tokens
    .filter(isWord)
    .reduce((sum, word) => sum + (HEAVY.test(word) ? 4 : /^[\p{L}\p{M}]+$/u.test(word) ? 2 : 1), 0);

interface Saved {
  tokens: string[];
  firstWeight?: number;
}

/** Whether words have varied in a category of that format, which does not say where. */
export const hasUnknownSlots = ({ tokens, firstWeight }: Saved) =>
  firstWeight !== undefined && firstWeight > weightOf(tokens);

/** The closest such category that would have taken a message, with the slots that it shows. */
export function locateSlots<T extends Saved>(message: readonly string[], categories: readonly T[]) {
  let best: { category: T; merged: string[] } | undefined;
  for (const category of categories) {
    const { tokens, firstWeight } = category;
    if (firstWeight === undefined || tokens.length <= (best?.category.tokens.length ?? 0)) continue;
    if (!tokens.every((word) => message.includes(word))) continue;
    if (weightOf(tokens) < SHARE * weightOf(message)) continue;
    const shared = new Set(commonWords(tokens, message).map(([, index]) => index));
    if (shared.size < tokens.length) continue;
    const merged = message.map((token, index) => {
      const role = roleOf(message, index);
      if (shared.has(index) || role === Role.outcome || !isWord(token)) return token;
      return role === Role.filler && !isAddress(token) ? NUMBER : SLOT;
    });
    best = { category, merged };
  }
  return best;
}
