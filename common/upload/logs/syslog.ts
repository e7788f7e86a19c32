import { readQuoted, unescapeQuotes, unlessDash, type Entry, type Fields } from './entry';

const SEVERITIES = 'emergency alert critical error warning notice informational debug'.split(' ');

/** Over TCP, a message may be preceded by its length. */
export const PRIORITY = /^(?:\d{1,6} )?<(\d{1,3})>/;
const HEADER_5424 = /^1 (\S{1,40}) (\S{1,255}) (\S{1,128}) (\S{1,128}) (\S{1,64}) (?=[-[])/;
const HOST = /^([\w.:-]{0,254}\w)\s+/;
const TAG = /^([^\s:[\]]{1,128})(?:\[([^\s\]]{1,20})\])?:(?:\s|$)/;

export function priorityFields(priority: string | undefined): Fields {
  if (priority === undefined) return {};
  const severity = Number(priority) % 8;
  return {
    'log.level': SEVERITIES[severity],
    'log.syslog.severity.code': String(severity),
    'log.syslog.facility.code': String(Math.floor(Number(priority) / 8)),
  };
}

const originFields = (host?: string, program?: string, pid = ''): Fields => ({
  'host.hostname': unlessDash(host),
  'process.name': unlessDash(program),
  'process.pid': /^\d+$/.test(pid) ? pid : undefined,
});

/** Adds the `[id name="value"]` at the start of the text to the fields, and gives what follows. */
function takeStructuredData(text: string, fields: Fields): string {
  if (text.startsWith('-')) return text.slice(1);
  const [element, parameter] = [/\[([^\s\]="]{1,64})/y, / ([^\s\]="]{1,64})=(?=")/y];
  let at = 0;
  for (let id = element.exec(text); id; id = element.exec(text)) {
    let end = (parameter.lastIndex = element.lastIndex);
    for (let name = parameter.exec(text); name; name = parameter.exec(text)) {
      const [value, after] = readQuoted(text, parameter.lastIndex);
      fields[`log.syslog.structured_data.${id[1]}.${name[1]}`] = unescapeQuotes(value);
      end = parameter.lastIndex = after;
    }
    if (text[end] !== ']') break;
    at = element.lastIndex = end + 1;
  }
  return text.slice(at);
}

export function readRfc5424Line(line: string): Entry | undefined {
  const [start = '', priority] = PRIORITY.exec(line) ?? [];
  const [header, time, host, program, pid, type] = HEADER_5424.exec(line.slice(start.length)) ?? [];
  if (!header || !(priority || /^\d{4}-/.test(time ?? ''))) return undefined;
  const fields = {
    ...originFields(host, program, pid),
    ...priorityFields(priority),
    'log.syslog.msgid': unlessDash(type),
  };
  const rest = takeStructuredData(line.slice(start.length + header.length), fields);
  return { format: 'syslog', time, message: rest.trimStart(), fields };
}

/** RFC 3164's `host program[pid]: message`, which follows the time. Either name may be absent. */
export function readOrigin(text: string): Pick<Entry, 'message' | 'fields'> {
  const [first = '', host] = (!TAG.test(text) && HOST.exec(text)) || [];
  const [tag = '', program, pid] = TAG.exec(text.slice(first.length)) ?? [];
  return {
    message: text.slice(first.length + tag.length),
    fields: originFields(host, program, pid),
  };
}
