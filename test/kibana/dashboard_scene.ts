import { HOUR } from '../../common/duration';
import { ANOMALY, hasRead, placementOf, remove, ROLLUP } from '../integration/security/sample_jobs';
import type { Team } from '../integration/security/team';
import type { useKibana } from './kibana_under_test';

export const HOSTS = ['db-1', 'web-1', 'web-2'];
const HOURS = 200;
export const END = Math.floor(Date.now() / HOUR) * HOUR;

/** db-1 had one spike, and web-1 has been wrong for the last hours. Every hour has two readings. */
export const DOCUMENTS = Array.from({ length: 2 * HOURS }, (_, half) =>
  HOSTS.map((host, at) => {
    const hoursAgo = Math.ceil(HOURS - half / 2);
    const isWrong = (host === 'db-1' && hoursAgo === 60) || (host === 'web-1' && hoursAgo <= 4);
    const value = isWrong ? 5000 : 100 * (at + 1) + ((half * half) % 7);
    return { time: END - (HOURS - half / 2) * HOUR, host, zone: 'north', value };
  }),
).flat();

export const totalOf = (host: string, from = 0, to = Infinity) =>
  DOCUMENTS.filter((one) => one.host === host && one.time >= from && one.time < to).reduce(
    (sum, { value }) => sum + value,
    0,
  );

/** The last day is left to the raw data. */
export const ROLLED_UNTIL = END - 24 * HOUR;

/** A space of its own, with a data view, an anomaly job, a rollup and its index pattern. */
export function useDashboardScene(kibana: ReturnType<typeof useKibana>, team: Team) {
  const { cluster, superuser } = kibana;
  const source = cluster.name('logs-fleet');
  const job = placementOf(cluster, 'fleet', source);
  const rollup = placementOf(cluster, 'hourly', source);
  const spaces = ['panels', 'elsewhere'].map(cluster.name);
  const [space, otherSpace] = spaces.map((id) => `/s/${id}`);
  const pattern = {
    title: 'Hourly',
    rollup_index: rollup.destination,
    raw_indices: [source],
    time_field: 'time',
  };

  async function addDocuments(documents: object[]) {
    const lines = documents.map((document) => `{"index":{}}\n${JSON.stringify(document)}\n`);
    await cluster.admin.post(`/${source}/_bulk?refresh=true`, lines.join(''));
  }

  beforeAll(async () => {
    const keyword = { type: 'keyword' };
    await cluster.admin.put(`/${source}`, {
      settings: { number_of_replicas: 0 },
      mappings: {
        properties: {
          time: { type: 'date' },
          host: keyword,
          zone: keyword,
          value: { type: 'long' },
        },
      },
    });
    await addDocuments(DOCUMENTS);
    for (const id of spaces) {
      await superuser.post('/api/spaces/space', { id, name: id });
      await superuser.post(`/s/${id}/api/data_views/data_view`, {
        data_view: { id: `${id}-view`, title: source, timeFieldName: 'time' },
      });
    }
    const { api } = team.operator;
    await api.put(`${ANOMALY.base}/${job.id}?runner=tidemark`, {
      ...ANOMALY.body(job),
      model_plot_config: { enabled: true },
    });
    await api.post(`${ANOMALY.base}/${job.id}/_open`);
    await api.post(`/_ml/datafeeds/${job.id}/_start`, { end: String(END) });
    const body: any = ROLLUP.body(rollup);
    body.groups.date_histogram.delay = `${Date.now() - ROLLED_UNTIL}ms`;
    body.metrics[0].metrics.push('avg');
    await api.put(`${ROLLUP.base}/${rollup.id}?runner=tidemark`, body);
    await ROLLUP.start(api, rollup.id);
    await hasRead(api, ANOMALY, job.id, DOCUMENTS.length);
    await hasRead(
      api,
      ROLLUP,
      rollup.id,
      DOCUMENTS.filter(({ time }) => time < ROLLED_UNTIL).length,
    );
    await ROLLUP.stop(api, rollup.id);
    await superuser.post(`${space}/internal/tidemark/saved/patterns`, pattern);
  });

  afterAll(async () => {
    await remove(team.admin.api, ANOMALY, job.id);
    await remove(team.admin.api, ROLLUP, rollup.id);
    const patterns = `${space}/internal/tidemark/saved/patterns`;
    for (const { id } of await superuser.get(patterns)) await superuser.delete(`${patterns}/${id}`);
    for (const id of spaces) await superuser.delete(`/api/spaces/space/${id}`);
  });

  const measures = [{ metric: 'sum', field: 'value' }];
  const split = { field: 'host', size: 5 };
  const contents = {
    lanes: { kind: 'swim_lane', jobs: [job.id], view_by: 'host' },
    incidents: { kind: 'incidents', jobs: [job.id] },
    series: {
      kind: 'series',
      job_id: job.id,
      detector_index: 0,
      entities: [{ field: 'host', value: 'db-1' }],
    },
    bars: {
      kind: 'chart',
      pattern,
      chart: { title: 'Load', type: 'bar', measures, split, axis: { kind: 'time' } },
    },
    table: { kind: 'chart', pattern, chart: { title: 'Totals', type: 'table', measures, split } },
  };

  /** Saves one of Kibana's dashboards with these panels and a control on `host`, and gives its id. */
  async function saveDashboard(title: string, panels: Record<string, { kind: string }> = contents) {
    const control = { id: 'host', fieldName: 'host', title: 'Host' };
    const { id } = await superuser.post(`${space}/api/saved_objects/dashboard`, {
      attributes: {
        title,
        version: 1,
        timeRestore: true,
        timeFrom: 'now-10d',
        timeTo: 'now',
        optionsJSON: '{"useMargins":true}',
        kibanaSavedObjectMeta: {
          searchSourceJSON: '{"query":{"query":"","language":"kuery"},"filter":[]}',
        },
        controlGroupInput: {
          panelsJSON: JSON.stringify({
            host: { type: 'optionsListControl', order: 0, width: 'medium', explicitInput: control },
          }),
        },
        panelsJSON: JSON.stringify(
          Object.entries(panels).map(([i, content], at) => ({
            type: `tidemark_${content.kind}`,
            panelIndex: i,
            gridData:
              at < 2
                ? { i, x: 0, y: 7 * at, w: 48, h: 7 }
                : {
                    i,
                    x: 16 * ((at - 2) % 3),
                    y: 14 + 12 * Math.floor((at - 2) / 3),
                    w: 16,
                    h: 12,
                  },
            embeddableConfig: { content },
          })),
        ),
      },
      references: [
        {
          name: 'controlGroup_host:optionsListDataView',
          type: 'index-pattern',
          id: `${spaces[0]}-view`,
        },
      ],
    });
    return id as string;
  }

  async function savedPanels(id: string) {
    const { attributes } = await superuser.get(`${space}/api/saved_objects/dashboard/${id}`);
    return JSON.parse(attributes.panelsJSON);
  }

  return { space, otherSpace, job, rollup, contents, addDocuments, saveDashboard, savedPanels };
}
