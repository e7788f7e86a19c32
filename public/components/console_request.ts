import { parseJson, stringifyJson } from '../../common/json';

export interface ConsoleRequest {
  method?: string;
  /** With a leading slash, under today's name, and without the query string. */
  path?: string;
  body: unknown;
}

const RENAMED_PATHS: Array<[RegExp, string]> = [
  [/^(kbn:)?\/?(api\/tidemark\/)?/, '/'],
  [/^\/_xpack\//, '/_'],
  [/^\/_data_frame\/transforms/, '/_transform'],
];

const STRING_OR_COMMENT = /"""([\s\S]*?)"""|"(?:[^"\\\n]|\\.)*"|(?:\/\/|#)[^\n]*|\/\*[\s\S]*?\*\//g;
const REQUEST_LINE = /^[ \t]*(GET|POST|PUT|DELETE)[ \t]+([^\s?]+).*$/im;

/** Console allows comments and triple-quoted strings; JSON does not. */
const toPlainJson = (text: string) =>
  text.replace(STRING_OR_COMMENT, (match, verbatim?: string) => {
    if (verbatim !== undefined) return JSON.stringify(verbatim);
    return match.startsWith('"') ? match : '';
  });

/** Every request in text copied from Kibana's Console. Bare JSON gives one with no path. */
export function parseConsoleRequests(text: string): ConsoleRequest[] {
  const [bare = '', ...parts] = toPlainJson(text).split(REQUEST_LINE);
  const requests: ConsoleRequest[] =
    bare.trim() || parts.length === 0 ? [{ body: parseJson(bare) }] : [];
  while (parts.length > 0) {
    const [method = '', path = '', body = ''] = parts.splice(0, 3);
    requests.push({
      method: method.toUpperCase(),
      path: RENAMED_PATHS.reduce((renamed, [from, to]) => renamed.replace(from, to), path),
      body: body.trim() ? parseJson(body) : {},
    });
  }
  return requests;
}

export const formatConsoleRequest = ({ method, path, body }: Required<ConsoleRequest>) =>
  `${method} ${path}\n${stringifyJson(body, 2)}`;
