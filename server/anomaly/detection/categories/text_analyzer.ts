import { RE2JS } from 're2js';
import type { AnalysisConfig } from '../../../../common/anomaly/job_config';
import { badRequest, messageOf } from '../../../../common/errors';
import { isJsonObject, type JsonObject } from '../../../../common/json';
import { ASSIGNMENT, NUMBER, isWord } from './tokens';

/** The start of a message tells its kind, and these bound the cost of comparing two. */
const MAX_CHARACTERS = 4096;
const MAX_WORDS = 100;

/** A hardware address; a word, path, address or URL in one piece; or the sign of a value. */
const TOKEN =
  /(?:[\da-fA-F]{2}:){5,}[\da-fA-F]{2}|[\p{L}\p{N}](?:[\p{L}\p{M}\p{N}]|(?:[_.@/\\-]{1,2}|:\/\/+|[_./\\]{1,3}[/\\][_.]?)(?=[\p{L}\p{N}]))*(?:\/?\?\w+=[^\s"']*)?|=|(?<![\p{L}\p{N}])["'](?=[^\s"']{1,100}["'](?!:))/gu;
const SIGN = /^[="']$/;
const VARIABLE = /\p{N}|^[a-f:]{6,}$/iu;
export const CALENDAR_WORDS = new Set(
  `Monday Tuesday Wednesday Thursday Friday Saturday Sunday January February March April May June
   July August September October November December GMT UTC`
    .split(/\s+/)
    .flatMap((word) => [word, word.slice(0, 3)]),
);

type Step<T> = (input: T) => T;

const refuse = (what: string, part: unknown) =>
  badRequest(
    `the built-in runner does not support the ${what} [${JSON.stringify(part)}] in categorization_analyzer`,
  );

/** A regular expression that runs in linear time, so that no pattern can hold up the server. */
function replacing(pattern: string, replacement: string): Step<string> {
  try {
    const compiled = RE2JS.compile(pattern);
    return (text) => compiled.matcher(text).replaceAll(replacement, true);
  } catch (error) {
    throw badRequest(
      `the categorization filter [${pattern}] is not a regular expression that the built-in runner can use (it has no look-around or back-references): ${messageOf(error)}`,
    );
  }
}

/** A replacement is otherwise first read when a message matches, and would then fail the job. */
function checkReplacement(pattern: string, replacement: string): void {
  const orNothing = replacing(`|${pattern}`, replacement);
  try {
    orNothing('');
  } catch (error) {
    throw badRequest(
      `the replacement [${replacement}] does not suit the pattern [${pattern}] in categorization_analyzer: ${messageOf(error)}`,
    );
  }
}

const firstLineWith = (wanted: RegExp) => (text: string) =>
  text.includes('\n') ? (text.split('\n').find((line) => wanted.test(line)) ?? '') : text;

function characterFilter(part: string | JsonObject): Step<string> {
  const {
    type,
    pattern,
    replacement = '',
    ...rest
  } = isJsonObject(part) ? part : ({ type: part } as JsonObject);
  if (type === 'first_line_with_letters') return firstLineWith(/\p{L}/u);
  if (type === 'first_non_blank_line') return firstLineWith(/\S/);
  const isPlain = typeof pattern === 'string' && Object.keys(rest).length === 0;
  if (type !== 'pattern_replace' || !isPlain) throw refuse('character filter', part);
  const step = replacing(pattern, String(replacement));
  checkReplacement(pattern, String(replacement));
  return step;
}

function firstWords(tokens: string[], limit: number): string[] {
  if (tokens.length <= limit) return tokens;
  let words = 0;
  const end = tokens.findIndex((token) => isWord(token) && ++words > limit);
  return end < 0 ? tokens : tokens.slice(0, end);
}

function tokenFilter(part: string | JsonObject): Step<string[]> {
  const { type, stopwords, max_token_count, ...rest } = isJsonObject(part)
    ? part
    : ({ type: part } as JsonObject);
  if (Object.keys(rest).length > 0) throw refuse('token filter', part);
  if (type === 'lowercase') return (tokens) => tokens.map((token) => token.toLowerCase());
  if (type === 'limit') return (tokens) => firstWords(tokens, Number(max_token_count ?? 1));
  if (type !== 'stop' || !Array.isArray(stopwords)) throw refuse('token filter', part);
  const stopped = new Set(stopwords);
  return (tokens) => tokens.filter((token) => !stopped.has(token));
}

function stepsOf({
  categorization_analyzer: analyzer,
  categorization_filters = [],
}: AnalysisConfig) {
  if (analyzer === undefined) {
    const filters = categorization_filters.map((pattern) => replacing(pattern, ''));
    const maskDates: Step<string[]> = (tokens) =>
      tokens.map((one) => (CALENDAR_WORDS.has(one) ? NUMBER : one));
    return { before: [...filters, firstLineWith(/\p{L}/u)], after: [maskDates] };
  }
  if (typeof analyzer === 'string') throw refuse('analyzer', analyzer);
  const { char_filter = [], tokenizer, filter = [] } = analyzer;
  if (tokenizer !== 'ml_standard' && tokenizer !== 'ml_classic')
    throw refuse('tokenizer', tokenizer);
  return { before: char_filter.map(characterFilter), after: filter.map(tokenFilter) };
}

const mask = (token: string) =>
  SIGN.test(token) ? ASSIGNMENT : VARIABLE.test(token) ? NUMBER : token;

/** Of several signs in a row, only the last of each kind says anything. */
function isNeeded(token: string, index: number, tokens: string[]): boolean {
  if (isWord(token)) return true;
  for (let i = index + 1; i < tokens.length && !isWord(tokens[i]!); i++) {
    if (tokens[i] === token) return false;
  }
  return true;
}

/** Gives the words of a message that could be the same in others of its kind, and signs between. */
export function createTextAnalyzer(analysis: AnalysisConfig): (message: string) => string[] {
  const { before, after } = stepsOf(analysis);
  return (message) => {
    const text = before.reduce((rest, step) => step(rest), message.slice(0, MAX_CHARACTERS));
    const masked = (text.match(TOKEN) ?? []).map(mask);
    const tokens = after.reduce((rest, step) => step(rest), masked);
    return firstWords(tokens.filter(isNeeded), MAX_WORDS);
  };
}
