import { BY_JOB } from '../../../common/anomaly/explorer';
import type { ExplorerJob } from '../../../common/anomaly/explorer';
import { splitFieldsOf } from '../../../common/anomaly/split_fields';
import type { ContentOf, Filter, PanelContent } from '../../../common/dashboard/saved_items';
import { fitsAny, isWildcard } from '../../../common/id_patterns';
import type { RollupIndex } from '../../../common/rollup/types';
import { formatValue } from '../../components/format';
import { termFieldsOf } from '../charts/answerable';
import { toSource } from '../library';
import type { Library } from '../library';

/** Everything that panels draw on, as far as the viewer may read it. */
export interface Catalog extends Library {
  anomalyJobs: ExplorerJob[];
  rollupIndices: RollupIndex[];
}

export function findChart(catalog: Catalog, content: PanelContent) {
  if (content.kind === 'chart') {
    const pattern = { id: '', revision: 0, updated_at: 0, content: content.pattern };
    const source = toSource(pattern, catalog.rollupIndices);
    return { chart: { ...content.chart, pattern_id: source.id }, source };
  }
  if (content.kind !== 'visualization') return undefined;
  const chart = catalog.visualizations.find(({ id }) => id === content.visualization_id)?.content;
  const source = catalog.sources.find(({ id }) => id === chart?.pattern_id);
  return chart && source && { chart, source };
}

function jobNamesOf(content: PanelContent): string[] {
  if (content.kind === 'series') return [content.job_id];
  return 'jobs' in content ? content.jobs : [];
}

const answersTo = (names: string[], { job_id, groups }: ExplorerJob) =>
  fitsAny(names, [job_id, ...groups]);

export const jobsOf = ({ anomalyJobs }: Catalog, content: PanelContent) =>
  anomalyJobs.filter((job) => answersTo(jobNamesOf(content), job));

/** A sentence for each name that leads to no job. The server does not tell the two causes apart. */
export const describeMissingJobs = ({ anomalyJobs }: Catalog, content: PanelContent) =>
  jobNamesOf(content)
    .filter((name) => !anomalyJobs.some((job) => answersTo([name], job)))
    .map((name) => {
      if (name === '_all') return 'There is no job that you may read.';
      if (isWildcard(name)) return `No job that you may read matches ${name}.`;
      return `The job ${name} has been deleted, or you may not read it.`;
    });

/** A job may have joined the group, or been made anew, without the field that names the lanes. */
export const jobsWithoutLanes = (
  jobs: ExplorerJob[],
  { view_by = BY_JOB }: ContentOf<'swim_lane'>,
) =>
  jobs
    .filter(({ influencers }) => view_by !== BY_JOB && !influencers.includes(view_by))
    .map(({ job_id }) => job_id);

export function seriesFieldsOf(catalog: Catalog, content: ContentOf<'series'>) {
  const detector = jobsOf(catalog, content)[0]?.detectors[content.detector_index];
  return detector ? splitFieldsOf(detector) : [];
}

export const entityFieldsOf = (job: ExplorerJob) => [
  ...job.influencers,
  ...job.detectors.flatMap(splitFieldsOf),
];

/** The fields by which a panel's data can be filtered. */
export function filterFieldsOf(catalog: Catalog, content: PanelContent): string[] {
  if (content.kind === 'series') return seriesFieldsOf(catalog, content);
  if ('jobs' in content) return jobsOf(catalog, content).flatMap(entityFieldsOf);
  const { jobs = [] } = findChart(catalog, content)?.source ?? {};
  return jobs.flatMap(({ config }) => termFieldsOf(config));
}

/** A series has one value per field, so it follows only a filter that names exactly one. */
export function filterSeries(content: ContentOf<'series'>, fields: string[], filters: Filter[]) {
  const isAlone = (filter: Filter) =>
    filters.every(
      (other) =>
        other === filter ||
        other.field !== filter.field ||
        (other.exclude && other.value !== filter.value),
    );
  const applied = filters.filter(
    (filter) => fields.includes(filter.field) && !filter.exclude && isAlone(filter),
  );
  const entities = [
    ...content.entities.filter(({ field }) => !applied.some((filter) => filter.field === field)),
    ...applied.map(({ field, value }) => ({ field, value })),
  ];
  // Excluding another value asks nothing of this series.
  const holds = ({ field, value, exclude = false }: Filter) =>
    entities.some((entity) => entity.field === field && (entity.value === value) !== exclude);
  return { entities, ignoredFilters: filters.filter((filter) => !holds(filter)) };
}

export function titleOf(catalog: Catalog, content: PanelContent, filters: Filter[]): string {
  if (content.kind === 'series') {
    const { entities } = filterSeries(content, seriesFieldsOf(catalog, content), filters);
    return [
      content.job_id,
      ...entities.map(({ field, value }) => `${field} ${formatValue(value)}`),
    ].join(' · ');
  }
  if (!('jobs' in content))
    return findChart(catalog, content)?.chart.title ?? 'Missing visualization';
  const jobs = content.jobs.includes('_all') ? 'all jobs' : content.jobs.join(', ');
  if (content.kind === 'incidents') return `Open incidents in ${jobs}`;
  const split = content.view_by === BY_JOB ? 'job' : content.view_by;
  return `Anomalies in ${jobs}${split ? ` by ${split}` : ''}`;
}
