import type { CoreStart } from '@kbn/core/public';
import type { DataViewSpec } from '@kbn/data-views-plugin/public';
import { parseJson } from '../../common/json';
import type { JsonObject } from '../../common/json';
import type { DataViews, DataViewSummary, DocumentSearch, NewDataView } from '../ports';
import type { StartPlugins } from './dependencies';

const MAX_VIEWS = 10_000;

interface SavedView {
  title: string;
  name?: string;
  type?: string;
  timeFieldName?: string;
  runtimeFieldMap?: string;
}

/** Reads what is saved: the data views service would fetch the fields of each view. */
async function listViews({ contentManagement }: StartPlugins): Promise<DataViewSummary[]> {
  const { hits } = await contentManagement.client.search<SavedView>({
    contentTypeId: 'index-pattern',
    query: { limit: MAX_VIEWS },
    options: { fields: ['title', 'name', 'type', 'timeFieldName', 'runtimeFieldMap'] },
  });
  return hits
    .filter(({ attributes }) => attributes.type !== 'rollup')
    .map(({ id, attributes: { title, name, timeFieldName, runtimeFieldMap } }) => {
      const runtime = parseJson<JsonObject>(runtimeFieldMap || '{}');
      const runtimeMappings = Object.keys(runtime).length > 0 ? runtime : undefined;
      return { id, title, name: name || title, timeFieldName, runtimeMappings };
    });
}

function specOf({ rollup, labels = {}, ...view }: NewDataView): DataViewSpec {
  const attributes = Object.entries(labels).map(([field, customLabel]) => [field, { customLabel }]);
  return {
    ...view,
    // A job makes its destination only when it first runs.
    allowNoIndex: true,
    fieldAttrs: Object.fromEntries(attributes),
    ...(rollup && {
      type: 'rollup',
      typeMeta: { params: { rollup_index: rollup.index }, aggs: rollup.aggs },
    }),
  };
}

function discoverState({ index, timeField, from, to, query }: DocumentSearch) {
  const title = index.join(',');
  // Discover warns about a filter that does not name its data view.
  const id = `tidemark:${title}:${timeField}`;
  return {
    dataViewSpec: { id, title, timeFieldName: timeField },
    timeRange: { from: new Date(from).toISOString(), to: new Date(to).toISOString() },
    filters: [{ meta: { index: id, type: 'custom', alias: 'From Tidemark' }, query }],
  };
}

export function createDataViews(core: CoreStart, plugins: StartPlugins): DataViews {
  const discover = plugins.share.url.locators.get('DISCOVER_APP_LOCATOR');
  return {
    list: () => listViews(plugins),
    async create(view) {
      if (!plugins.dataViews.getCanSaveSync()) {
        throw new Error("Saving a data view needs Kibana's Data View Management privilege.");
      }
      const { id } = await plugins.dataViews.createAndSave(specOf(view));
      const path = `/kibana/dataViews/dataView/${encodeURIComponent(id)}`;
      const url = await discover?.getUrl({ dataViewId: id });
      return { url: url ?? core.application.getUrlForApp('management', { path }) };
    },
    async discoverUrl(search) {
      if (!discover) throw new Error('This Kibana has no Discover.');
      // A plain address would lose the unsaved data view, which only a redirect carries.
      return discover.getRedirectUrl(discoverState(search));
    },
  };
}
