import type { Entry } from './entry';
import type { LeadingTime } from './leading_time';
import { readPairs, takeMessage } from './logfmt';
import { PRIORITY, priorityFields, readOrigin } from './syslog';

const LEVELS =
  'TRACE|DEBUG|INFO|INFORMATION|NOTICE|WARN|WARNING|ERROR|SEVERE|CRIT|CRITICAL|FATAL|PANIC|ALERT|EMERG|FINE|VERBOSE|LOG|DBG|INF|WRN|ERR|FTL';
const LEVEL_LETTERS = new Map(Object.entries({ I: 'INFO', W: 'WARNING', E: 'ERROR', F: 'FATAL' }));

/** What may stand before the time: a level, or its letter, and a bracket. */
const OPENING = new RegExp(
  `^(?:\\[?(${LEVELS}) {0,3}\\]?:? {1,4}|([IWEF])(?=\\d{4} )|[A-Z], (?=\\[))?[[(]?`,
);
const SEPARATOR = /^[\])>]?:?\s*(?:[-:|;,](?:\s+|$)|[|;,])?/;
const LEVEL_FIRST = new RegExp(`^(?:\\[ ?(${LEVELS}) {0,3}\\]|(${LEVELS})(?![^\\s:|;,]))`, 'i');
/** Further on, only capitals or brackets tell a level from a word of the message. */
const LEVEL_LATER = new RegExp(
  `\\b(${LEVELS})\\b(?![-_./])|[[:](${LEVELS.toLowerCase()}|Warning|Error)\\]`,
);
/** A delimiter, perhaps after the name of a zone that is not known. */
const CELL_END = /^( ?| [A-Z]{3,4})[,;|\t]/;
const LEVEL_WITHIN = 80;

const afterSeparator = (text: string) => text.slice(SEPARATOR.exec(text)?.[0].length);

export const findLevel = (text: string) =>
  LEVEL_LATER.exec(text.slice(0, LEVEL_WITHIN))?.slice(1).find(Boolean);

function splitLevel(text: string): { level?: string; message: string } {
  const [first, bracketed, word = ''] = LEVEL_FIRST.exec(text) ?? [];
  if (!first) return { level: findLevel(text), message: text };
  // As in "Error reading the file".
  const isProse = /^[A-Z][a-z]/.test(word) && /^ [a-z]/.test(text.slice(first.length));
  if (isProse) return { message: text };
  return { level: bracketed ?? word, message: afterSeparator(text.slice(first.length)) };
}

function doubtOf(afterTime: string, message: string, level: string | undefined): Entry['doubt'] {
  if (CELL_END.test(afterTime)) return level ? 'delimited' : 'only cells';
  if (level) return undefined;
  return message === '' ? 'only cells' : 'no level';
}

export interface TimedStyle {
  findTime(text: string): LeadingTime | undefined;
  /** Whether a host and a program follow the time. One line alone cannot tell. */
  isSyslog: boolean;
}

/** Any line that starts with a time, among them those of syslog's older form. */
export function readTimedLine(line: string, { findTime, isSyslog }: TimedStyle): Entry | undefined {
  const [start = '', priority] = PRIORITY.exec(line) ?? [];
  const [opening = '', early, letter = ''] = OPENING.exec(line.slice(start.length)) ?? [];
  const from = start.length + opening.length;
  const found = findTime(line.slice(from));
  const afterTime = line.slice(from + (found?.length ?? 0));
  if (!found || /^[^\s\])>:|;,]/.test(afterTime)) return undefined;
  const { time } = found;
  const text = afterSeparator(afterTime);
  if (isSyslog || priority) {
    const { message, fields } = readOrigin(text);
    const level = { 'log.level': findLevel(message), ...priorityFields(priority) };
    return { format: 'syslog', time, message, fields: { ...fields, ...level } };
  }
  const split = splitLevel(text);
  const level = early ?? LEVEL_LETTERS.get(letter) ?? split.level;
  const fields = readPairs(split.message) ?? {};
  fields['log.level'] ??= level;
  const message = takeMessage(fields) ?? split.message;
  return { format: 'timed', time, message, fields, doubt: doubtOf(afterTime, text, level) };
}
