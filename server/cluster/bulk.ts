import { createHash } from 'node:crypto';
import { stringifyJson } from '../../common/json';
import { Pacer } from '../pacer';
import type { Cluster } from './cluster';
import { ClusterError } from './errors';
import { path } from './path';

const MAX_REQUEST_CHARACTERS = 8_000_000;

export type BulkOperation =
  { id: string; document: object } | { id: string; update: object } | { id: string; delete: true };

export interface BulkOptions {
  pipeline?: string;
  refresh?: boolean;
}

/** An id that is the same for the same key and, at 162 bits of SHA-256, for no other. */
export const documentId = (...key: unknown[]): string =>
  createHash('sha256').update(stringifyJson(key)).digest('base64url').slice(0, 27);

function toLines(operation: BulkOperation): string {
  const target = `{"_id":${JSON.stringify(operation.id)}}`;
  if ('document' in operation) return `{"index":${target}}\n${stringifyJson(operation.document)}\n`;
  if ('delete' in operation) return `{"delete":${target}}\n`;
  return `{"update":${target}}\n${stringifyJson({ doc: operation.update })}\n`;
}

export class RejectedWrite extends ClusterError {}

interface BulkAnswer {
  errors?: boolean;
  items?: Array<Record<string, { error?: { type?: string } }>>;
}

async function send(cluster: Cluster, index: string, lines: string, options: BulkOptions) {
  const { errors, items = [] } = await cluster.request<BulkAnswer>('POST', path`/${index}/_bulk`, {
    lines,
    query: { ...options, filter_path: 'errors,items.*.error' },
  });
  if (!errors) return;
  const causes = items.flatMap((item) => Object.values(item)[0]?.error ?? []);
  // An update of a document that has since been deleted has nothing left to do.
  const rejected = causes.filter(({ type }) => type !== 'document_missing_exception');
  if (causes.length > 0 && rejected.length === 0) return;
  const status = rejected[0]?.type === 'security_exception' ? 403 : 503;
  throw new RejectedWrite(status, rejected[0], `Index [${index}] rejected documents: `);
}

/** Applies every operation or throws. Pass a generator to build large pages without stalling. */
export async function bulkWrite(
  cluster: Cluster,
  index: string,
  operations: Iterable<BulkOperation>,
  options: BulkOptions = {},
): Promise<void> {
  const pacer = new Pacer(cluster.signal);
  let lines = '';
  for (const operation of operations) {
    if (lines.length > MAX_REQUEST_CHARACTERS) {
      await send(cluster, index, lines, options);
      lines = '';
    }
    lines += toLines(operation);
    if (pacer.isDue()) await pacer.pause();
  }
  if (lines) await send(cluster, index, lines, options);
}
