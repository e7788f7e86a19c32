import { readQuoted, unescapeQuotes, unlessDash, type Entry, type Fields } from './entry';
import { leadingTime } from './leading_time';

const LONGEST_CLIENT = 500;
const ADDRESS = /^(\d{1,3}(\.\d{1,3}){3}|[\da-f]*:[\da-f:.]+),?$/i;

/** `client ident user`, perhaps after the virtual host, or with proxies after the client. */
function clientFields(words: string[]): Fields {
  const [first = '', second = ''] = words;
  const hasHost = words.length > 3 && !first.endsWith(',') && ADDRESS.test(second);
  // A user's name may have spaces, and nearly always follows a dash.
  const ident = words.lastIndexOf('-', -2);
  const user = words.slice(ident > 0 ? ident + 1 : -1).join(' ');
  return {
    'url.domain': hasHost ? first.replace(/:\d+$/, '') : undefined,
    'source.address': unlessDash((hasHost ? second : first).replace(/,$/, '')),
    'user.name': unlessDash(user.replace('""', '')),
  };
}

/** What a scanner sends may be no request at all. */
function requestFields(request: string): Fields {
  const method = /^[A-Z-]{3,20}(?= )/.exec(request)?.[0];
  if (!method) return {};
  const [protocol = '', version] = / HTTP\/([\d.]{1,3})$/.exec(request.slice(-9)) ?? [];
  const url = request.slice(method.length + 1, request.length - protocol.length);
  return {
    'http.request.method': method,
    'url.original': url,
    'url.path': url.split('?', 1)[0],
    'http.version': version,
  };
}

/** The common log format, and the combined one. What follows those stays in the message alone. */
export function readAccessLine(line: string): Entry | undefined {
  const bracket = line.slice(0, LONGEST_CLIENT).indexOf(' [');
  const found = bracket > 0 ? leadingTime(line.slice(bracket + 2)) : undefined;
  let at = bracket + 2 + (found?.length ?? 0);
  if (!found || !line.startsWith('] "', at)) return undefined;
  const words = line.slice(0, bracket).split(' ');
  at++;
  const nextQuoted = () => {
    if (!line.startsWith(' "', at)) return undefined;
    const [text, end] = readQuoted(line, at + 1);
    at = end;
    return unlessDash(unescapeQuotes(text));
  };
  const request = nextQuoted();
  const [outcome, status, bytes] = /^ (\d{3}|-) (\d{1,18}|-)/.exec(line.slice(at, at + 24)) ?? [];
  if (!outcome || words.length < 3) return undefined;
  at += outcome.length;
  const fields = Object.assign(clientFields(words), requestFields(request ?? ''), {
    'http.response.status_code': unlessDash(status),
    'http.response.body.bytes': unlessDash(bytes),
    'http.request.referrer': nextQuoted(),
    'user_agent.original': nextQuoted(),
  });
  return { format: 'access', time: found.time, message: line, fields };
}
