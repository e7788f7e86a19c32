import chunk from 'lodash/chunk';
import { badRequest } from '../../../common/errors';
import { stringifyJson } from '../../../common/json';
import type { JsonObject } from '../../../common/json';
import { documentId } from '../../cluster/bulk';
import type { Cluster } from '../../cluster/cluster';
import { scrollHits } from '../../cluster/search';
import { fetchRows } from '../destination/destination_index';
import { TIES } from '../rows/plan';
import type { Row } from '../rows/plan';
import { leavesOf } from './comparison';
import { Expectations } from './expectations';
import type { Expected, Subject } from './expectations';
import { emptyTally, Report } from './report';
import type { Findings } from './report';
import { countRows, prepareCheck } from './setting';

/** The ids of all rows are held in memory, about 200 bytes each. */
const MAX_ROWS = 1_000_000;
const BATCH = 1000;

/** The same text for the same key, however the runner wrote its numbers, dates and shapes. */
function canonical(value: unknown, mapping: string | undefined): unknown {
  if (value === null) return null;
  if (mapping === 'geo_shape') {
    const corners = [(value as JsonObject).coordinates].flat(3).map((n) => Number(n).toFixed(8));
    return [...new Set(corners)].sort();
  }
  if (mapping?.startsWith('date') && typeof value === 'string')
    return String(Date.parse(value) || value);
  return typeof value === 'object' ? stringifyJson(value) : String(value);
}

/** Only Elasticsearch knows the ids of its rows, so they are matched by what they hold. */
class NativeCheck {
  private readonly unmatched = new Map<string, string[]>();
  private holdsKey = true;

  constructor(
    private readonly cluster: Cluster,
    private readonly index: string,
    private readonly expectations: Expectations,
    private readonly report: Report,
  ) {}

  /**
   * A pipeline may remove a group, and a unique key may be a runtime field. Such rows are known
   * only by all their fields, so that a stale one shows as one missing and one orphaned.
   */
  async chooseIdentity(): Promise<void> {
    const { expectations } = this;
    const { groups } = expectations.source.plan;
    const sample = await expectations.of(await expectations.source.firstRows());
    this.holdsKey = sample.every(({ row, documents: [document] = [] }) => {
      const key = document && expectations.keyIn(document);
      return !key || groups.every(({ name }, i) => row.key[i] === null || key[name] !== null);
    });
  }

  async takeInventory(): Promise<void> {
    const { cluster, index } = this;
    const rows = await countRows(cluster, index);
    if (rows > MAX_ROWS) {
      throw badRequest(
        `[${index}] has ${rows} rows. A transform that Elasticsearch runs can be verified up to ${MAX_ROWS}; a built-in one has no limit`,
      );
    }
    const body = { size: BATCH, sort: ['_doc'] };
    for await (const hits of scrollHits(cluster, index, body)) {
      for (const { _id = '', _source = {} } of hits) {
        const identity = this.identify(_source);
        const ids = this.unmatched.get(identity);
        if (ids) ids.push(_id);
        else this.unmatched.set(identity, [_id]);
      }
    }
  }

  async compare(rows: Row[]): Promise<void> {
    const claims = (await this.expectations.of(rows)).map((expected) => ({
      expected,
      id: this.claim(expected),
    }));
    const stored = await fetchRows(
      this.cluster,
      this.index,
      claims.flatMap(({ id }) => id ?? []),
    );
    const pairs = claims.map((claim) => ({ ...claim, actual: stored.get(claim.id ?? '') }));
    await this.expectations.judge(pairs, this.report);
  }

  async reportOrphans(): Promise<void> {
    const { expectations, report, unmatched } = this;
    if (unmatched.size === 0) return;
    for await (const rows of expectations.waiting()?.pages() ?? []) {
      const claimed = (await expectations.of(rows)).filter((one) => this.claim(one) !== undefined);
      report.tally.pending += claimed.length;
    }
    for (const orphans of chunk([...unmatched.values()].flat(), BATCH)) {
      const stored = await fetchRows(this.cluster, this.index, orphans);
      for (const [id, document] of stored) {
        report.add({ kind: 'orphaned', id, key: expectations.keyIn(document) });
      }
    }
  }

  private claim({ documents = [] }: Expected): string | undefined {
    for (const identity of documents.map((document) => this.identify(document))) {
      const ids = this.unmatched.get(identity);
      if (!ids) continue;
      if (ids.length === 1) this.unmatched.delete(identity);
      return ids.pop();
    }
    return undefined;
  }

  private identify(document: JsonObject): string {
    const { expectations } = this;
    if (this.holdsKey) {
      const key = expectations.keyIn(document);
      const { groups } = expectations.source.plan;
      return documentId(groups.map(({ name, mapping }) => canonical(key[name], mapping)));
    }
    const leaves = [...leavesOf(document)].filter(
      ([name]) => !expectations.comparison.isIgnored(name),
    );
    return documentId(leaves.sort(([a], [b]) => (a < b ? -1 : 1)));
  }
}

export async function verifyNative(
  cluster: Cluster,
  subject: Subject,
  { size, ignoreFields }: { size: number; ignoreFields?: string[] },
): Promise<Findings> {
  const { destinationExists, ...setting } = await prepareCheck(cluster, subject.config, TIES);
  const expectations = new Expectations(cluster, subject, { ...setting, ignoreFields });
  const report = new Report(emptyTally(), size);
  const check = new NativeCheck(cluster, subject.config.dest.index, expectations, report);
  await check.chooseIdentity();
  if (destinationExists) await check.takeInventory();
  for await (const rows of expectations.source.pages()) await check.compare(rows);
  await check.reportOrphans();
  return { ...report.summary(), ...expectations.notes() };
}
