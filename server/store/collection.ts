import { TidemarkError } from '../../common/errors';
import { parseJson, stringifyJson } from '../../common/json';
import { Pacer } from '../pacer';
import type { DocumentStore, StoredText } from '../ports';

export const STORE_FORMAT = 1;

export interface Versioned<T> {
  value: T;
  version: string;
}

/** Typed documents in the host's store, each wrapped with its format version. */
export class Collection<T> {
  constructor(
    private readonly store: DocumentStore,
    private readonly name: string,
  ) {}

  async get(id: string): Promise<T | undefined> {
    return (await this.getVersioned(id))?.value;
  }

  async getVersioned(id: string): Promise<Versioned<T> | undefined> {
    const stored = await this.store.get(this.name, id);
    return stored && { value: this.decode(stored), version: stored.version };
  }

  /** Every document, ordered by id. */
  async list(): Promise<T[]> {
    const stored = await this.store.list(this.name);
    const pacer = new Pacer();
    const values: T[] = [];
    for (const document of stored.sort((a, b) => (a.id < b.id ? -1 : 1))) {
      values.push(this.decode(document));
      if (pacer.isDue()) await pacer.pause();
    }
    return values;
  }

  /** False if the id is taken. */
  async create(id: string, value: T): Promise<boolean> {
    return (await this.store.create(this.name, id, encode(value))) !== undefined;
  }

  /**
   * Changes a document by compare-and-set, calling `change` again if another writer came first.
   * Returning the same object writes nothing. `known` saves the first read.
   */
  async update(
    id: string,
    change: (current: T) => T,
    known?: Versioned<T>,
  ): Promise<Versioned<T> | undefined> {
    let current = known ?? (await this.getVersioned(id));
    while (current) {
      const value = change(current.value);
      if (value === current.value) return current;
      const version = await this.store.replace(this.name, id, encode(value), current.version);
      if (version !== undefined) return { value, version };
      current = await this.getVersioned(id);
    }
    return undefined;
  }

  /** Like `update`, but creates the document if there is none. */
  async upsert(id: string, change: (current: T | undefined) => T): Promise<T> {
    for (;;) {
      const updated = await this.update(id, change);
      if (updated) return updated.value;
      const value = change(undefined);
      if (await this.create(id, value)) return value;
    }
  }

  delete(id: string): Promise<void> {
    return this.store.delete(this.name, id);
  }

  private decode({ id, text }: StoredText): T {
    const { format, value } = parseJson<{ format: number; value: T }>(text);
    if (format === STORE_FORMAT) return value;
    throw new TidemarkError(
      500,
      'unsupported_format_exception',
      `[${this.name}/${id}] was stored in format ${format} by a newer Tidemark. Upgrade this server.`,
    );
  }
}

const encode = (value: unknown) => stringifyJson({ format: STORE_FORMAT, value });
