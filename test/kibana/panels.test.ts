import type { Locator, Page } from 'playwright-core';
import { HOUR } from '../../common/duration';
import { PATHS } from '../../public/paths';
import { ANOMALY, remove } from '../integration/security/sample_jobs';
import { useTeam } from '../integration/security/team';
import { button, choose, screenshot } from '../support/browser';
import { eventually } from '../support/http';
import { DOCUMENTS, END, HOSTS, ROLLED_UNTIL, totalOf, useDashboardScene } from './dashboard_scene';
import { expectRendered, useKibanaBrowser } from './kibana_pages';
import { SUPERUSER, useKibana } from './kibana_under_test';

const kibana = useKibana();
const team = useTeam(kibana);
const open = useKibanaBrowser(kibana.url, /403.*tidemark\/rollup\/indices/);
const { superuser } = kibana;

const bySubject = (scope: Page | Locator, name: string) =>
  scope.locator(`[data-test-subj~="${name}"]`);
const panelOf = (page: Page, id: string) => page.locator(`[data-test-embeddable-id="${id}"]`);
const lanesOf = (page: Page) => panelOf(page, 'lanes').getByRole('rowheader').allInnerTexts();
const numberOf = (text: string) => Number(text.replace(/[^\d.]/g, ''));
const sumsOf = (hosts: string[], from?: number, to?: number) =>
  Object.fromEntries(hosts.map((host) => [host, totalOf(host, from, to)]));

async function totalsOf(page: Page) {
  const rows = await panelOf(page, 'table').locator('tbody tr').allInnerTexts();
  const cells = rows.map((row) => row.trim().split(/\s+/));
  return Object.fromEntries(cells.map(([host, total]) => [host, numberOf(total!)]));
}

const expectTotals = (page: Page, totals: object) =>
  eventually(async () => expect(await totalsOf(page)).toEqual(totals));

async function settled(page: Page, count: number, name: string) {
  const panels = bySubject(page, 'tidemarkPanel');
  await panels.nth(count - 1).waitFor();
  const busy = '.euiLoadingSpinner, [data-ech-render-complete=false]';
  await eventually(async () => expect(await panels.locator(busy).count()).toBe(0));
  await screenshot(page, `kibana-panels-${name}`);
  expect(await panels.locator('.euiCallOut--danger').allInnerTexts()).toEqual([]);
}

async function search(page: Page, query: string) {
  await bySubject(page, 'queryInput').fill(query);
  await bySubject(page, 'queryInput').press('Enter');
}

async function drag(page: Page, target: Locator, from: number, to: number, down = 0) {
  await target.scrollIntoViewIfNeeded();
  const { x, y, width, height } = (await target.boundingBox())!;
  await page.mouse.move(x + width * from, y + height / 2, { steps: 3 });
  await page.mouse.down();
  await page.mouse.move(x + width * to, y + height / 2 + down, { steps: 8 });
  await page.mouse.up();
}

async function panelAction(page: Page, id: string, action: string) {
  await panelOf(page, id).hover();
  await bySubject(panelOf(page, id), 'embeddablePanelToggleMenuIcon').click();
  await bySubject(page, `embeddablePanelAction-${action}`).click();
}

async function save(page: Page) {
  const saving = page.waitForResponse(/content_management\/rpc\/(create|update)/);
  await bySubject(page, 'dashboardQuickSaveMenuItem').click();
  const answer = await saving;
  if (!answer.ok()) throw new Error(await answer.text());
}

describe("on Kibana's dashboards", () => {
  const scene = useDashboardScene(kibana, team);
  const { space, job, contents } = scene;

  async function openDashboard(id: string, authorization?: string, inSpace = space) {
    const page = await open(`${inSpace}/app/dashboards#/view/${id}`, authorization);
    await page.setViewportSize({ width: 1440, height: 1500 });
    return page;
  }

  test('Add panel offers four, whose code loads only then', async () => {
    const id = await scene.saveDashboard('Empty', {});
    const page = await openDashboard(id);
    await bySubject(page, 'dashboardEditMode').click();
    await bySubject(page, 'dashboardEditorMenuButton').click();
    await bySubject(page, 'dashboardEditorMenu-tidemarkGroup').click();
    await button(page, 'Open incidents').waitFor();
    await screenshot(page, 'kibana-panels-menu');
    const loaded = await page.evaluate(() =>
      performance.getEntriesByType('resource').map(({ name }) => name.split('/').slice(-3)),
    );
    const ours = loaded.filter((path) => path.includes('tidemark'));
    expect(ours.map((path) => path.at(-1))).toEqual(['tidemark.plugin.js']);

    await button(page, 'Open incidents').click();
    await button(page.getByRole('dialog', { name: 'Add open incidents' }), 'Cancel').click();
    const forms = {
      'Anomaly swim lane': () => page.getByLabel('Lanes').selectOption('One for each host'),
      'Open incidents': async () => {},
      'Anomaly series': () => choose(page, 'host', 'db-1'),
      'Rollup visualization': () => page.getByLabel('Split by').selectOption({ label: 'host' }),
    };
    for (const [name, fill] of Object.entries(forms)) {
      await bySubject(page, 'dashboardEditorMenuButton').click();
      await bySubject(page, 'dashboardEditorMenu-tidemarkGroup').click();
      await button(page, name).click();
      await fill();
      await button(page, 'Add').waitFor();
      await screenshot(page, `kibana-panels-form-${name.replace(/ /g, '-')}`);
      await button(page, 'Add').click();
    }
    await settled(page, 4, 'added');
    await save(page);
    const saved = (await scene.savedPanels(id)).map((panel) => panel.embeddableConfig.content);
    expect(saved).toEqual([
      contents.lanes,
      contents.incidents,
      contents.series,
      expect.objectContaining({ kind: 'chart', pattern: contents.bars.pattern }),
    ]);
  });

  test('panels follow the query, filters and controls, and name what they cannot apply', async () => {
    const page = await openDashboard(await scene.saveDashboard('Following'));
    await expectTotals(page, sumsOf(HOSTS));
    await panelOf(page, 'bars').getByText('rolled | raw').waitFor();
    await panelOf(page, 'incidents').getByText('web-1').waitFor();
    await panelOf(page, 'table').getByText('Totals').first().waitFor();
    await settled(page, 5, 'all');
    expect(await lanesOf(page)).toEqual(expect.arrayContaining(['db-1', 'web-1']));

    await search(page, 'host: (db-1 or web-2) and zone: north and value > 5');
    await expectTotals(page, sumsOf(['db-1', 'web-2']));
    await panelOf(page, 'incidents').getByText('No incident is open').waitFor();
    for (const id of Object.keys(contents)) {
      await panelOf(page, id).getByText('Cannot apply the filter: zone is north').waitFor();
      await panelOf(page, id).getByText('Cannot apply the filter: value > 5').waitFor();
    }
    await settled(page, 5, 'query');
    expect(await lanesOf(page)).not.toContain('web-1');

    await search(page, 'zone: (a or b or c or d or e) and host: "10.0.0.0/8"');
    await panelOf(page, 'table').getByText('filter: zone is a, b, c or 2 more').waitFor();
    await panelOf(page, 'lanes').getByText('filter: part of zone').waitFor();
    await expectTotals(page, sumsOf(HOSTS));

    await search(page, 'not host: db-1');
    await expectTotals(page, sumsOf(['web-1', 'web-2']));
    await search(page, '');
    await expectTotals(page, sumsOf(HOSTS));
    await bySubject(page, 'optionsList-control-host').click();
    await bySubject(page, 'optionsList-control-selection-web-2').click();
    await expectTotals(page, sumsOf(['web-2']));
    await panelOf(page, 'series').getByText(`${job.id} · host web-2`).first().waitFor();
    await bySubject(page, 'optionsList-control-selection-web-2').click();
    await page.keyboard.press('Escape');
    await bySubject(page, 'optionsList-control-selection-web-2').waitFor({ state: 'detached' });
    await expectTotals(page, sumsOf(HOSTS));

    await panelOf(page, 'lanes').getByRole('rowheader', { name: 'db-1' }).click();
    await expectTotals(page, sumsOf(['db-1']));
    await settled(page, 5, 'clicked');
    await bySubject(page, 'filter-key-host').click();
    await bySubject(page, 'negateFilter').click();
    await expectTotals(page, sumsOf(['web-1', 'web-2']));
    await panelOf(page, 'incidents').getByLabel('Filter out host: web-1').click();
    await expectTotals(page, sumsOf(['web-2']));
    await button(panelOf(page, 'table'), 'web-2').click();
    await bySubject(page, 'filter-value-web-2').waitFor();
  });

  test('brushing sets the time range, which panels follow, as they do a refresh', async () => {
    const id = await scene.saveDashboard('Brushing');
    const page = await openDashboard(id);
    const rangeOf = () => {
      const [, from, to] =
        /from:'([^']+Z)',to:'([^']+Z)'/.exec(decodeURIComponent(page.url())) ?? [];
      return { from: Date.parse(from!), to: Date.parse(to!) };
    };
    await settled(page, 5, 'unbrushed');
    let span = 240 * HOUR;
    for (const target of [
      panelOf(page, 'lanes').getByRole('row').first(),
      panelOf(page, 'series').locator('.echChartPointerContainer'),
      panelOf(page, 'bars').locator('.echChartPointerContainer'),
    ]) {
      await drag(page, target, 0.4, 0.9);
      await eventually(() => expect(rangeOf().to - rangeOf().from).toBeLessThan(0.8 * span));
      const { from, to } = rangeOf();
      span = to - from;
      const hours = [Math.floor(from / HOUR) * HOUR, Math.ceil(to / HOUR) * HOUR];
      await expectTotals(page, sumsOf(HOSTS, ...hours));
      await settled(page, 5, 'brushed');
    }

    const today = '(refreshInterval:(pause:!f,value:3000),time:(from:now-3h,to:now%2B2h))';
    const live = await open(`${space}/app/dashboards#/view/${id}?_g=${today}`);
    await panelOf(live, 'table').getByText('web-1').waitFor();
    try {
      for (const total of [7, 14, 21]) {
        await scene.addDocuments([{ time: END + 1, host: 'new-1', value: 7 }]);
        await eventually(async () => expect((await totalsOf(live))['new-1']).toBe(total));
      }
    } finally {
      const query = { term: { host: 'new-1' } };
      await kibana.cluster.admin.post(`/${job.source}/_delete_by_query?refresh=true`, { query });
    }
  });

  test('a panel is edited, copied and resized, and travels with its dashboard', async () => {
    const id = await scene.saveDashboard('Travelling');
    const page = await openDashboard(id);
    await bySubject(page, 'dashboardEditMode').click();
    await panelAction(page, 'lanes', 'editPanel');
    await page.getByLabel('Lanes').selectOption('One overall lane');
    await button(page, 'Apply').click();
    await eventually(async () => expect(await lanesOf(page)).toEqual(['Overall']));
    await panelAction(page, 'series', 'clonePanel');
    await page.getByText('(copy)').first().waitFor();
    const item = page.locator('.react-grid-item').filter({ has: panelOf(page, 'lanes') });
    await drag(page, item.locator('.react-resizable-handle'), 0.5, -30);
    await save(page);
    await settled(page, 6, 'edited');
    const saved = await scene.savedPanels(id);
    const lanes = saved.find(({ panelIndex }) => panelIndex === 'lanes');
    expect(lanes.embeddableConfig.content).toEqual({ kind: 'swim_lane', jobs: [job.id] });
    expect(lanes.gridData.w).toBeLessThan(48);
    expect(saved.at(-1).embeddableConfig.content).toEqual(contents.series);

    const headers = { authorization: SUPERUSER, 'kbn-xsrf': 'true' };
    const exported = await page.request.post(`${kibana.url()}${space}/api/saved_objects/_export`, {
      headers,
      data: { objects: [{ type: 'dashboard', id }], includeReferencesDeep: true },
    });
    const file = { name: 'export.ndjson', mimeType: 'text/plain', buffer: await exported.body() };
    const imported = await page.request.post(
      `${kibana.url()}${scene.otherSpace}/api/saved_objects/_import?createNewCopies=true`,
      { headers, multipart: { file } },
    );
    const { successResults } = await imported.json();
    const { destinationId } = successResults.find(({ type }) => type === 'dashboard');
    // That space has none of Tidemark's patterns or visualizations.
    const copy = await openDashboard(destinationId, SUPERUSER, scene.otherSpace);
    await expectTotals(copy, sumsOf(HOSTS));
    await settled(copy, 6, 'imported');
  });

  test('viewers see what they may read, and a deleted job leaves the rest working', async () => {
    const gone = await team.create(ANOMALY, 'gone');
    const id = await scene.saveDashboard('Guarded', {
      ...contents,
      lanes: { ...contents.lanes, jobs: [job.id, gone.id] },
      series: { ...contents.series, job_id: gone.id },
      bars: { kind: 'chart', from_a_later_release: true },
      zones: { ...contents.lanes, view_by: 'zone' },
    } as any);
    await remove(team.operator.api, ANOMALY, gone.id);
    const privileges = ['feature_dashboard.read'];
    const reader = {
      applications: [{ application: 'kibana-.kibana', privileges, resources: ['*'] }],
    };
    const others = { indices: [{ names: [kibana.cluster.name('other-*')], privileges: ['read'] }] };
    const openAs = async (name: string, ...roles: Array<string | object>) =>
      openDashboard(id, (await team.add(name, reader, ...roles)).authorization);

    const viewer = await openAs('onlooker', 'team_viewer', 'kibana_read');
    await expectTotals(viewer, sumsOf(HOSTS));
    for (const panel of ['lanes', 'series'])
      await panelOf(viewer, panel).getByText(`The job ${gone.id} has been deleted`).waitFor();
    await panelOf(viewer, 'bars').getByText('saved by a later Tidemark').waitFor();
    await panelOf(viewer, 'incidents').getByText('web-1').waitFor();
    await panelOf(viewer, 'zones').getByText('zone is no influencer').waitFor();
    await settled(viewer, 6, 'viewer');
    expect(await lanesOf(viewer)).toContain('db-1');
    expect(await viewer.getByLabel('Acknowledge').count()).toBe(0);

    const outsider = await openAs('stranger', others, 'kibana_read');
    await panelOf(outsider, 'incidents').getByText('you may not read it').waitFor();
    await panelOf(outsider, 'table').getByText('No rollup that you can read').waitFor();
    await settled(outsider, 6, 'outsider');
    expect((await bySubject(outsider, 'tidemarkPanel').allInnerTexts()).join()).not.toContain(
      'web-1',
    );

    const unprivileged = await openAs('passer-by', 'team_viewer');
    await unprivileged.getByText('You need the Tidemark privilege').nth(5).waitFor();
  });

  test('the explorer, the series viewer and the editor add to a dashboard', async () => {
    const id = await scene.saveDashboard('Collected', {});
    const page = await open(`${space}/app/tidemark${PATHS.explorer}?jobs=${job.id}`);
    await page.getByRole('region', { name: 'Incidents' }).getByText('web-1').waitFor();
    await expectRendered(page, 'incidents');
    await button(page, 'Add to dashboard').click();
    await button(page, 'Collected').waitFor();
    await screenshot(page, 'kibana-panels-add-to');
    await button(page, 'New Kibana dashboard').click();
    await page.getByRole('rowheader', { name: 'db-1' }).waitFor();
    await settled(page, 1, 'new');

    const entities = JSON.stringify(contents.series.entities);
    for (const [at, path] of [
      `${PATHS.seriesViewer}?${new URLSearchParams({ jobs: job.id, entities })}`,
      `${PATHS.visualizations}/new`,
    ].entries()) {
      const from = await open(`${space}/app/tidemark${path}`);
      await button(from, 'Add to dashboard').click();
      await button(from, 'Collected').click();
      await settled(from, at + 1, 'collected');
      await save(from);
    }
    const saved = (await scene.savedPanels(id)).map((panel) => panel.embeddableConfig.content);
    expect(saved).toEqual([contents.series, expect.objectContaining({ kind: 'chart' })]);

    const linked = await openDashboard(await scene.saveDashboard('Linked'));
    await panelOf(linked, 'incidents').getByLabel('Open this incident').click();
    await linked.waitForURL(new RegExp(`${space}/app/tidemark${PATHS.explorer}\\?.*incident=`));
    await expectRendered(linked, 'linked-incident');
  });

  test('the overview shows the open incident', async () => {
    const page = await open(`${space}/app/tidemark`);
    await page.getByRole('region', { name: 'Open incidents' }).getByText('web-1').waitFor();
    await expectRendered(page, 'overview-incident');
  });

  test("Lens draws a built-in rollup's data view, with the numbers of the raw data", async () => {
    const page = await open(`${space}/app/tidemark${PATHS.rollupPatterns}`);
    await button(page, 'Create data view').click();
    await page.getByRole('link', { name: 'Open in Discover' }).waitFor();
    const { data_view: views } = await superuser.get(`${space}/api/data_views`);
    const view = views.find(({ title }) => title === scene.rollup.destination);

    const figure = (label: string, operationType: string, sourceField: string) => ({
      label,
      operationType,
      sourceField,
      customLabel: true,
      dataType: 'number',
      isBucketed: false,
    });
    const columns = {
      host: {
        ...figure('Host', 'terms', 'host.terms.value'),
        dataType: 'string',
        isBucketed: true,
        params: { size: 5, orderBy: { type: 'alphabetical' }, orderDirection: 'asc' },
      },
      sum: figure('Sum', 'sum', 'value.sum.value'),
      count: figure('Documents', 'count', '___records___'),
    };
    const layer = { layerId: 'rows', layerType: 'data' };
    const { id } = await superuser.post(`${space}/api/saved_objects/lens`, {
      attributes: {
        title: 'Rolled',
        visualizationType: 'lnsXY',
        state: {
          query: { query: '', language: 'kuery' },
          filters: [],
          datasourceStates: {
            formBased: { layers: { rows: { columns, columnOrder: Object.keys(columns) } } },
          },
          visualization: {
            legend: { isVisible: true, position: 'right' },
            preferredSeriesType: 'bar',
            layers: [
              { ...layer, seriesType: 'bar', xAccessor: 'host', accessors: ['sum', 'count'] },
            ],
          },
        },
      },
      references: [
        { type: 'index-pattern', id: view.id, name: 'indexpattern-datasource-layer-rows' },
      ],
    });
    const lens = await open(`${space}/app/lens#/edit/${id}?_g=(time:(from:now-10d,to:now))`);
    await bySubject(lens, 'lnsWorkspace')
      .locator('[data-ech-render-complete=true]')
      .waitFor({ state: 'attached' });
    await screenshot(lens, 'kibana-lens');
    await bySubject(lens, 'lnsApp_inspectButton').click();
    const rows = bySubject(lens, 'inspectorTable').locator('tbody tr');
    await rows.first().waitFor();
    const rolled = DOCUMENTS.filter(({ time }) => time < ROLLED_UNTIL).length / HOSTS.length;
    const drawn = (await rows.allInnerTexts()).map((row) => row.trim().split(/\s+/));
    expect(drawn.map(([host, ...figures]) => [host, ...figures.map(numberOf)])).toEqual(
      HOSTS.map((host) => [host, totalOf(host, 0, ROLLED_UNTIL), rolled]),
    );
  });
});
