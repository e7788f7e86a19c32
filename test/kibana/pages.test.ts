import { PATHS } from '../../public/paths';
import {
  create,
  hasRead,
  HOURS,
  placementOf,
  remove,
  SAMPLE_JOBS,
  SECRET,
} from '../integration/security/sample_jobs';
import { useTeam } from '../integration/security/team';
import { choose, screenshot } from '../support/browser';
import { eventually } from '../support/http';
import { expectRendered, goTo, pagesIn, useKibanaBrowser } from './kibana_pages';
import { useKibana } from './kibana_under_test';

const kibana = useKibana();
const team = useTeam(kibana);
const open = useKibanaBrowser(kibana.url);
const { cluster, superuser } = kibana;

const darkSpace = cluster.name('dark');
const viewName = cluster.name('view');
const ZONE = 'Asia/Kathmandu';
const jobIds = ['anomalies', 'rollup', 'transform'].map(cluster.name);
const ENTRIES = [
  ['insightsAndAlerting/tidemarkAnomalies', 'Tidemark Anomaly Jobs', jobIds[0]!],
  ['data/tidemarkRollups', 'Tidemark Rollup Jobs', jobIds[1]!],
  ['data/tidemarkTransforms', 'Tidemark Transforms', jobIds[2]!],
] as const;

const paramsFor = (path: string) =>
  ({ [PATHS.explorer]: `?jobs=${jobIds[0]}`, [PATHS.seriesViewer]: `?jobs=${jobIds[0]}` })[path] ??
  (path.endsWith('/new') ? `?index=${team.source}` : '');

describe('with a running job of each kind', () => {
  beforeAll(async () => {
    await kibana.superuser.post('/api/spaces/space', { id: darkSpace, name: 'Dark' });
    const changes = { 'theme:darkMode': true, 'dateFormat:tz': ZONE };
    await kibana.superuser.post(`/s/${darkSpace}/internal/kibana/settings`, { changes });
    await superuser.post(`/s/${darkSpace}/api/data_views/data_view`, {
      data_view: { name: viewName, title: team.source, timeFieldName: 'time' },
    });
    const { api } = team.operator;
    for (const [at, sample] of SAMPLE_JOBS.entries()) {
      await create(api, sample, { ...placementOf(cluster, `${at}`, team.source), id: jobIds[at]! });
      await sample.start(api, jobIds[at]!);
    }
    for (const [at, sample] of SAMPLE_JOBS.entries())
      await hasRead(api, sample, jobIds[at]!, 2 * HOURS);
  });

  afterAll(async () => {
    for (const [at, sample] of SAMPLE_JOBS.entries())
      await remove(team.admin.api, sample, jobIds[at]!);
    await superuser.delete(`/api/spaces/space/${darkSpace}`);
  });

  test.each([
    ['light', ''],
    ['dark', `/s/${darkSpace}`],
  ])('every page renders in the %s theme', async (theme, space) => {
    const page = await open(`${space}/app/tidemark`);
    for (const path of Object.values(PATHS)) {
      if (path !== PATHS.overview) {
        await goTo(page, `${kibana.url()}${space}/app/tidemark${path}${paramsFor(path)}`);
      }
      await expectRendered(page, theme + path);
    }
    const background = await pagesIn(page).evaluate(
      (root) => getComputedStyle(root).backgroundColor,
    );
    expect(Number(/\d+/.exec(background)) < 128).toBe(theme === 'dark');
    const link = pagesIn(page)
      .getByRole('navigation', { name: 'Tidemark' })
      .getByRole('link', { name: 'Transforms', exact: true });
    expect(new URL((await link.getAttribute('href'))!, page.url()).href).toBe(
      `${kibana.url()}${space}/app/tidemark${PATHS.transforms}`,
    );
  });

  test('the three entries under Stack Management list their jobs', async () => {
    const page = await open('/app/management');
    for (const [path, title, id] of ENTRIES) {
      await page.getByRole('link', { name: title }).first().click();
      await pagesIn(page).getByText(id, { exact: true }).first().waitFor();
      expect(page.url()).toContain(`/app/management/${path}/`);
      await expectRendered(page, path);
    }
    await pagesIn(page).getByRole('link', { name: 'Rollups', exact: true }).click();
    await page.waitForURL(/tidemarkRollups/);
    await pagesIn(page).getByRole('link', { name: 'Dashboards', exact: true }).click();
    await page.waitForURL(/\/app\/tidemark\/dashboards/);
    await page.goBack();
    await pagesIn(page).getByText(jobIds[1], { exact: true }).first().waitFor();
  });

  test("Kibana's search leads to each page", async () => {
    const page = await open('/app/management');
    await page.locator('[data-test-subj=nav-search-input]').fill('series viewer');
    await page.getByRole('option', { name: /Tidemark.*Series viewer/ }).click();
    await page.waitForURL(`**/app/tidemark${PATHS.seriesViewer}*`);
  });

  test('the manual opens its chapters, and follows their links', async () => {
    const page = await open(`/s/${darkSpace}/app/tidemark`);
    const pages = pagesIn(page);
    await pages.getByRole('link', { name: 'Manual', exact: true }).click();
    await pages.locator('article a[href$="/manual/kibana"]').first().click();
    await pages.getByRole('heading', { name: 'Tidemark in Kibana' }).waitFor();
    await expectRendered(page, 'manual');
    await pages.locator('article a[href$="#the-smallest-roles"]').first().click();
    const heading = pages.getByRole('heading', { name: 'The smallest roles' });
    await heading.waitFor();
    await page.reload();
    await eventually(async () => expect((await heading.boundingBox())!.y).toBeLessThan(900));
    await screenshot(page, 'kibana-manual-heading', { fullPage: false });
  });

  test('a reader sees the jobs and no way to make one; an operator has one', async () => {
    for (const [person, canWrite] of [
      [team.viewer, false],
      [team.operator, true],
    ] as const) {
      const page = await open(`/app/management/${ENTRIES[0][0]}`, person.authorization);
      const pages = pagesIn(page);
      await pages.getByText(jobIds[0]!, { exact: true }).first().waitFor();
      await expectRendered(page, canWrite ? 'operator' : 'viewer');
      expect(await pages.getByText('Read only').count()).toBe(canWrite ? 0 : 1);
      expect(await pages.getByRole('link', { name: /^Create/ }).count()).toBe(canWrite ? 1 : 0);
    }
  });

  test('dashboards stay in their space, and jobs belong to none', async () => {
    const saved = '/internal/tidemark/saved/dashboards';
    const { id } = await superuser.post(`/s/${darkSpace}${saved}`, {
      title: darkSpace,
      panels: [],
      filters: [],
    });
    expect(JSON.stringify(await superuser.get(saved))).not.toContain(id);
    expect(JSON.stringify(await superuser.get(`/s/${darkSpace}${saved}`))).toContain(id);
    await superuser.delete(`/s/${darkSpace}${saved}/${id}`);
    expect(
      (await superuser.get(`/s/${darkSpace}/api/tidemark/_transform/${jobIds[2]}`)).count,
    ).toBe(1);
  });

  test("times are shown in the zone of Kibana's settings", async () => {
    const page = await open(`/s/${darkSpace}/app/tidemark${PATHS.explorer}?jobs=${jobIds[0]}`);
    // The spike is on the hour in UTC, and this zone is 5 hours 45 ahead.
    await pagesIn(page)
      .getByRole('row')
      .filter({ hasText: SECRET })
      .getByText(/\d:45/)
      .first()
      .waitFor();
  });

  test('a wizard takes a data view, and its query bar takes KQL', async () => {
    const path = `/s/${darkSpace}/app/tidemark${PATHS.newAnomalyJob}/single_metric`;
    const page = await open(path, team.operator.authorization);
    await choose(page, 'Source', viewName);
    const bar = page.getByPlaceholder(/^Filter with KQL/);
    await bar.fill('value >= ');
    await bar.press('Enter');
    await pagesIn(page)
      .getByText(/^Expected .* but end of input found/)
      .waitFor();

    const searched = page.waitForResponse((response) =>
      /"gte":"?1000/.test(response.request().postData() ?? ''),
    );
    await bar.fill('value >= 1000 and not host: web*');
    await bar.press('Enter');
    expect((await searched).status()).toBe(200);
    await expectRendered(page, 'kql');
  });

  test("an anomaly's documents open in Discover", async () => {
    const page = await open(
      `/s/${darkSpace}/app/tidemark${PATHS.explorer}?table=records&jobs=${jobIds[0]}`,
    );
    await page.getByRole('button', { name: 'View source documents' }).first().click();
    await page.getByRole('link', { name: 'Open in Discover' }).click();
    await page.waitForURL(new RegExp(`/s/${darkSpace}/app/discover`));
    await page.getByText(team.source).first().waitFor();
    await page.getByRole('gridcell').getByText('5,000').first().waitFor();
    await screenshot(page, 'kibana-discover');
    expect(await page.getByRole('gridcell').getByText('web-1').count()).toBe(0);
  });

  test('a rollup is charted, shown on a dashboard beside anomalies, and made a data view', async () => {
    const space = `/s/${darkSpace}`;
    const made: string[] = [];
    async function save(kind: string, content: object): Promise<string> {
      const path = `${space}/internal/tidemark/saved/${kind}`;
      const { id } = await superuser.post(path, { title: `Hourly ${kind}`, ...content });
      made.unshift(`${path}/${id}`);
      return id;
    }
    const rollup_index = placementOf(cluster, '1', team.source).destination;
    const visualization_id = await save('visualizations', {
      pattern_id: await save('patterns', { rollup_index, raw_indices: [], time_field: 'time' }),
      type: 'bar',
      measures: [{ metric: 'sum', field: 'value' }],
      axis: { kind: 'time' },
    });
    const entities = [{ field: 'host', value: SECRET }];
    const panels = [
      { kind: 'visualization', visualization_id },
      { kind: 'swim_lane', jobs: [jobIds[0]], view_by: 'host' },
      { kind: 'series', job_id: jobIds[0], detector_index: 0, entities },
    ].map((content, at) => ({ id: `${at}`, width: 6, height: 3, content }));
    const dashboard = await save('dashboards', { panels, filters: [] });

    const app = `${space}/app/tidemark`;
    const page = await open(app + PATHS.rollupPatterns);
    await page.getByRole('button', { name: 'Create data view' }).click();
    await page.getByRole('link', { name: 'Open in Discover' }).waitFor();
    const { data_view: views } = await superuser.get(`${space}/api/data_views`);
    expect(views.map(({ title }: any) => title)).toContain(rollup_index);

    for (const [name, path] of Object.entries({
      visualization: `${PATHS.visualizations}/${visualization_id}`,
      dashboard: `${PATHS.dashboards}/${dashboard}`,
    })) {
      await goTo(page, kibana.url() + app + path);
      await page.locator('[data-ech-render-complete=true]').first().waitFor({ state: 'attached' });
      await expectRendered(page, name);
    }
    for (const path of made) await superuser.delete(path);
  });
});
