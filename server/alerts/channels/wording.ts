import type { AlertEvent } from '../../../common/alerts/events';
import { oneLine } from '../wording';

const LINE_LENGTH = 1000;

/** One line of at most `bytes` in UTF-8, which is within a limit however a receiver counts. */
export function clip(text: string, bytes = LINE_LENGTH): string {
  const line = oneLine(text);
  if (Buffer.byteLength(line) <= bytes) return line;
  const room = new Uint8Array(bytes - Buffer.byteLength('…'));
  return `${line.slice(0, new TextEncoder().encodeInto(line, room).read)}…`;
}

/** What a message says below its summary. */
export function detailLines({ summary, problem, incidents, incident_count }: AlertEvent): string[] {
  const unlisted = incident_count - incidents.length;
  return [
    ...(problem && !summary.includes(problem.reason) ? [problem.reason] : []),
    ...incidents.map(({ description }) => `• ${description}`),
    ...(unlisted > 0 ? [`and ${unlisted} more`] : []),
  ].map((line) => clip(line));
}

/** Undefined where the host does not know its own address. */
export const linkOf = ({ url }: AlertEvent) =>
  /^https?:\/\//.test(url) ? new URL(url).href : undefined;
