import type { estypes } from '@elastic/elasticsearch';
import { forbidden } from '../../common/errors';
import type { Cluster } from './cluster';
import { path } from './path';

/** The indices that a job reads and writes. */
export interface Footprint {
  read: string[];
  write: string[];
}

type Privilege = keyof Footprint;

/** Exclusions only narrow a pattern, so they need no privilege. */
const namesIn = (expressions: string[]) =>
  expressions.flatMap((text) => text.split(',')).filter((name) => name && !name.startsWith('-'));

/** What the caller may do with the data behind jobs, which Tidemark's own store cannot know. */
export class Access {
  constructor(private readonly cluster: Cluster) {}

  /** The items whose sources the caller can read. */
  async keepReadable<T>(items: T[], sourcesOf: (item: T) => string[]): Promise<T[]> {
    const denied = await this.findDenied('read', items.flatMap(sourcesOf));
    return items.filter((item) => !namesIn(sourcesOf(item)).some((name) => denied.has(name)));
  }

  async require(needs: Partial<Footprint>, subject: string): Promise<void> {
    for (const privilege of ['read', 'write'] as const) {
      const denied = await this.findDenied(privilege, needs[privilege] ?? []);
      if (denied.size > 0) {
        const names = [...denied].join(', ');
        throw forbidden(`You need the [${privilege}] privilege on [${names}] for ${subject}`);
      }
    }
  }

  private async findDenied(privilege: Privilege, expressions: string[]): Promise<Set<string>> {
    const names = [...new Set(namesIn(expressions))];
    if (names.length === 0 || !(await this.cluster.status()).cluster.security) return new Set();
    const { index } = await this.cluster.request<estypes.SecurityHasPrivilegesResponse>(
      'POST',
      path`/_security/user/_has_privileges`,
      { body: { index: [{ names, privileges: [privilege] }] } },
    );
    return new Set(names.filter((name) => !index[name]?.[privilege]));
  }
}
