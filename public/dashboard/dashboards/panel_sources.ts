import { BY_JOB } from '../../../common/anomaly/explorer';
import type { ExplorerJob } from '../../../common/anomaly/explorer';
import { splitFieldsOf } from '../../../common/anomaly/job_config';
import type { Filter, PanelContent } from '../../../common/dashboard/saved_items';
import { formatValue } from '../../components/format';
import { termFieldsOf } from '../charts/answerable';
import type { Library } from '../library';

/** Everything that a dashboard's panels draw on. */
export interface Catalog extends Library {
  anomalyJobs: ExplorerJob[];
}

export type SeriesContent = Extract<PanelContent, { kind: 'series' }>;

export function findChart({ visualizations, sources }: Library, content: PanelContent) {
  if (content.kind !== 'visualization') return undefined;
  const chart = visualizations.find(({ id }) => id === content.visualization_id)?.content;
  const source = sources.find(({ id }) => id === chart?.pattern_id);
  return chart && source && { chart, source };
}

export function jobIdsOf(content: PanelContent): string[] {
  if (content.kind === 'visualization') return [];
  return content.kind === 'series' ? [content.job_id] : content.jobs;
}

export function seriesFieldsOf(
  { anomalyJobs }: Catalog,
  { job_id, detector_index }: SeriesContent,
) {
  const detector = anomalyJobs.find((job) => job.job_id === job_id)?.detectors[detector_index];
  return detector ? splitFieldsOf(detector) : [];
}

/** The fields by which a panel's data can be filtered. */
export function filterFieldsOf(catalog: Catalog, content: PanelContent): string[] {
  if (content.kind === 'series') return seriesFieldsOf(catalog, content);
  if (content.kind === 'visualization') {
    return (
      findChart(catalog, content)?.source.jobs.flatMap(({ config }) => termFieldsOf(config)) ?? []
    );
  }
  return catalog.anomalyJobs
    .filter(({ job_id }) => content.jobs.includes(job_id))
    .flatMap((job) => [...job.influencers, ...job.detectors.flatMap(splitFieldsOf)]);
}

/** A series has one value per field, so it follows only a filter that names exactly one. */
export function filterSeries(content: SeriesContent, fields: string[], filters: Filter[]) {
  const isAlone = (filter: Filter) =>
    filters.every((other) => other === filter || other.field !== filter.field);
  const applied = filters.filter(
    (filter) => fields.includes(filter.field) && !filter.exclude && isAlone(filter),
  );
  const kept = content.entities.filter(
    ({ field }) => !applied.some((filter) => filter.field === field),
  );
  return {
    entities: [...kept, ...applied.map(({ field, value }) => ({ field, value }))],
    ignoredFilters: filters.filter((filter) => !applied.includes(filter)),
  };
}

export function titleOf(catalog: Catalog, content: PanelContent, filters: Filter[]): string {
  if (content.kind === 'visualization')
    return findChart(catalog, content)?.chart.title ?? 'Missing visualization';
  if (content.kind === 'swim_lane') {
    const split = content.view_by === BY_JOB ? 'job' : content.view_by;
    return `Anomalies in ${content.jobs.join(', ')}${split ? ` by ${split}` : ''}`;
  }
  const { entities } = filterSeries(content, seriesFieldsOf(catalog, content), filters);
  return [
    content.job_id,
    ...entities.map(({ field, value }) => `${field} ${formatValue(value)}`),
  ].join(' · ');
}
