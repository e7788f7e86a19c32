import { randomUUID } from 'node:crypto';
import type { Saved, SavedContent, SavedKind } from '../../common/dashboard/saved_items';
import { conflict, notFound } from '../../common/errors';
import type { RequestContext } from '../request_context';
import { Collection } from '../store/collection';

type Stored<Kind extends SavedKind> = Saved<SavedContent<Kind>> & { space: string };

/** The patterns, visualizations or dashboards of the caller's space. */
export class SavedItems<Kind extends SavedKind> {
  private readonly items: Collection<Stored<Kind>>;

  constructor(
    private readonly context: RequestContext,
    private readonly kind: Kind,
  ) {
    this.items = new Collection(context.store, `saved_${kind}`);
  }

  async list(): Promise<Array<Stored<Kind>>> {
    const items = (await this.items.list()).filter(({ space }) => space === this.context.space);
    return items.sort((a, b) => a.content.title.localeCompare(b.content.title));
  }

  async create(content: SavedContent<Kind>): Promise<Stored<Kind>> {
    const { space } = this.context;
    const item = { id: randomUUID(), revision: 1, updated_at: Date.now(), content, space };
    await this.items.create(this.keyOf(item.id), item);
    return item;
  }

  async update(id: string, revision: number, content: SavedContent<Kind>): Promise<Stored<Kind>> {
    const updated = await this.items.update(this.keyOf(id), (item) => {
      if (item.revision !== revision) {
        throw conflict(
          `Someone else has changed [${item.content.title}] since you opened it. Save yours as a copy, or reload.`,
        );
      }
      return { ...item, content, revision: revision + 1, updated_at: Date.now() };
    });
    if (!updated) throw notFound(`[${content.title}] has been deleted. Save it as a copy.`);
    return updated.value;
  }

  async delete(id: string): Promise<void> {
    const users = await this.findUsers(id);
    if (users.length > 0) {
      throw conflict(`It is used by [${users.map(({ content }) => content.title).join(', ')}].`);
    }
    await this.items.delete(this.keyOf(id));
  }

  private async findUsers(id: string): Promise<Array<Saved<{ title: string }>>> {
    if (this.kind === 'patterns') {
      const charts = await new SavedItems(this.context, 'visualizations').list();
      return charts.filter(({ content }) => content.pattern_id === id);
    }
    if (this.kind === 'dashboards') return [];
    const dashboards = await new SavedItems(this.context, 'dashboards').list();
    return dashboards.filter(({ content: { panels } }) =>
      panels.some(
        ({ content }) => content.kind === 'visualization' && content.visualization_id === id,
      ),
    );
  }

  private keyOf(id: string): string {
    return `${this.context.space}/${id}`;
  }
}
