import { forbidden } from '../../common/errors';
import type { Cluster } from './cluster';
import { findUnreadable, findWithout, readRestrictions } from './privileges';
import type { Refusals } from './privileges';
import { namesIn } from './index_names';

/** The indices that a job reads and writes. */
export interface Footprint {
  read: string[];
  write: string[];
}

/**
 * What the caller may do with the data behind jobs, which Tidemark's own store cannot know.
 * A job's output mixes all documents and fields of its source, so reading only some is not enough.
 */
export class Access {
  private restrictions?: ReturnType<typeof readRestrictions>;

  constructor(private readonly cluster: Cluster) {}

  /** The items whose sources the caller can read. */
  async keepReadable<T>(items: T[], sourcesOf: (item: T) => string[]): Promise<T[]> {
    const refusals = await this.findRefusals('read', items.flatMap(sourcesOf));
    return items.filter((item) => !namesIn(sourcesOf(item)).some((name) => refusals.has(name)));
  }

  async require(needs: Partial<Footprint>, subject: string): Promise<void> {
    for (const privilege of ['read', 'write'] as const) {
      const refusals = await this.findRefusals(privilege, needs[privilege] ?? []);
      const [first] = refusals.values();
      if (first === undefined) continue;
      const names = [...refusals.keys()].filter((name) => refusals.get(name) === first).join(', ');
      throw forbidden(`You need the [${privilege}] privilege on [${names}] for ${subject}${first}`);
    }
  }

  private async findRefusals(privilege: keyof Footprint, expressions: string[]): Promise<Refusals> {
    const names = namesIn(expressions);
    if (names.length === 0 || !(await this.cluster.checksPrivileges())) return new Map();
    if (privilege === 'write') return findWithout(this.cluster, 'write', names);
    this.restrictions ??= readRestrictions(this.cluster);
    return findUnreadable(this.cluster, names, await this.restrictions);
  }
}
