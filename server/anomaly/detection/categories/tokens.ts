/** Stands for numbers, ids and dates. */
export const NUMBER = '#';
/** Stands for punctuation that announces a value: an equals sign, or quotes around one word. */
export const ASSIGNMENT = '=';
/** In a category, stands for any one word that is not an outcome. */
export const SLOT = '*';

export const isWord = (token: string) => token !== NUMBER && token !== ASSIGNMENT && token !== SLOT;

/** What a token seems to be, from what tells most about the kind of a message to what tells least. */
export const Role = { outcome: 0, word: 1, value: 2, name: 3, filler: 4 } as const;
export type Role = (typeof Role)[keyof typeof Role];

const anyOf = (words: string) => new RegExp(`^(${words.trim().split(/\s+/).join('|')})$`, 'i');

const OUTCOME = anyOf(`
  in out on off up down above below over under high low no not never yes true false ok
  start(ed)? stop(ped)? open(ed)? closed? begin end done complete(d)? finished
  allow(ed)? deny denied accept(ed)? reject(ed)? refused granted blocked dropped expired
  debug info warn(ing)? \\w*error \\w*exception fatal critical panic timeout cannot unable lost full
  fail(ed|ure|s)? pass(ed)? succe(ss|ssful|ssfully|eded) abort(ed)? crashed killed dead alive
  (in)?valid (in)?active (un)?healthy (un)?available (un)?reachable (en|dis)abled? (on|off)line
  get put post delete`);
const PARTICIPLE = /^\p{L}{3,}(ed|ing)$/iu;
const BEFORE_NAME = anyOf('for by \\w*user \\w*name \\w*host account customer client owner tag');
const BEFORE_VALUE = anyOf('from of at on');
const BEFORE_OUTCOME = anyOf('\\w*(status|state|result) outcome level severity action reason msg');
const UNIT = anyOf(`
  [kmgt]i?b b bytes? [nuµm]?s m?secs? seconds? mins? minutes? h hours? days?
  am pm [ecmp][sd]t [cew]es?t [bij]st`);
const CONSTANT = /^[A-Z_]+$/;
const CAPITALISED = /^\p{Lu}\p{Ll}+$/u;
const LOCATION = /[/\\@?]/;
const HOST = /^[^.A-Z]+\.[^.A-Z]+\.[^A-Z]+$/;

/** A path, a URL, or the name of a host or a mailbox. */
export const isAddress = (token: string) => LOCATION.test(token) || HOST.test(token);

function roleByPlace(tokens: readonly string[], index: number): Role {
  const isAssigned = tokens[index - 1] === ASSIGNMENT;
  const before = tokens[index - (isAssigned ? 2 : 1)] ?? '';
  if (BEFORE_OUTCOME.test(before)) return Role.word;
  if (BEFORE_NAME.test(before)) return Role.name;
  const token = tokens[index]!;
  if (CONSTANT.test(token)) return Role.word;
  const isSurname = !isAssigned && CAPITALISED.test(token) && CAPITALISED.test(before);
  if (isSurname && roleByPlace(tokens, index - 1) === Role.name) return Role.name;
  return isAssigned || BEFORE_VALUE.test(before) ? Role.value : Role.word;
}

/** The part of `order.failed` or `SCREEN_OFF` that could be an outcome, unlike `.in` or `.info`. */
const endingOf = (token: string) => /(?:[_-]|\.(?=[^._-]{5}))([^._-]+)$/.exec(token)?.[1] ?? token;

export function roleOf(tokens: readonly string[], index: number): Role {
  const token = tokens[index]!;
  if (!isWord(token) || (tokens[index - 1] === NUMBER && UNIT.test(token))) return Role.filler;
  if (LOCATION.test(token)) return Role.filler;
  const ending = endingOf(token);
  if (OUTCOME.test(ending)) return Role.outcome;
  if (HOST.test(token) && !ending.endsWith('ed')) return Role.filler;
  const byPlace = roleByPlace(tokens, index);
  // Jared and Sterling are people.
  if (PARTICIPLE.test(ending)) return byPlace === Role.name ? Role.word : Role.outcome;
  if (/\.|-.+-/.test(token)) return Role.name;
  return byPlace === Role.word && token.includes('-') ? Role.value : byPlace;
}
