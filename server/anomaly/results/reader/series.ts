import range from 'lodash/range';
import type * as z from 'zod';
import { EVENTS_LABEL } from '../../../../common/anomaly/explorer';
import type { Anomaly, Series, SeriesPoint, TimeSpan } from '../../../../common/anomaly/explorer';
import type { seriesRequestSchema } from '../../../../common/anomaly/explorer_requests';
import { measuredValueOf } from '../../../../common/anomaly/explorer_records';
import { FUNCTIONS, isNumericFunction } from '../../../../common/anomaly/functions';
import { CATEGORY_FIELD, splitFieldsOf } from '../../../../common/anomaly/job_config';
import type { Detector } from '../../../../common/anomaly/job_config';
import { SEVERITY_THRESHOLDS } from '../../../../common/anomaly/severity';
import { TidemarkError } from '../../../../common/errors';
import { toAnomalies, WORST_FIRST } from './anomalies';
import type { RecordHit } from './anomalies';
import { atLeast, during, ofType, recordsOfSeries, withOnset } from './clauses';
import { getIncidents } from './incidents';
import { readForecast, readModelPlot } from './model_series';
import { histogramOn, pointGrid, pointTime } from './point_grid';
import type { PointGrid } from './point_grid';
import { findSeries } from './readable_jobs';
import type { ReadableJob } from './readable_jobs';
import { maxOf } from './results_search';
import type { Buckets, Metric, ResultsSearch } from './results_search';
import { JobSource } from './source_query';
import { isComputable, readSourceValues } from './source_series';
import type { SourceValues } from './source_series';

type SeriesRequest = z.output<typeof seriesRequestSchema>;

/** The worst so many are shaded. */
const MAX_INCIDENTS = 200;

interface Reading {
  results: ResultsSearch;
  job: ReadableJob;
  detector: Detector;
  request: SeriesRequest;
  grid: PointGrid;
}

async function readWorstPerPoint({ results, detector, request, grid }: Reading) {
  const shown = [
    during(grid),
    atLeast('record_score', request.min_score),
    withOnset(request.onset),
  ];
  const points = await results.perPoint<{ worst: { hits: { hits: RecordHit[] } } }>(
    [recordsOfSeries(detector, request), ...shown],
    grid,
    { worst: { top_hits: { size: 1, sort: WORST_FIRST } } },
  );
  const hits = points.flatMap(({ worst }) => worst.hits.hits);
  return toAnomalies(results, hits);
}

/** What the job's buckets say: how much of the grid it analysed, and what it was told to skip. */
async function readCoverage({ results, job, grid }: Reading) {
  const ends = { first: { min: { field: 'timestamp' } }, last: maxOf('timestamp') };
  type Ends = Record<keyof typeof ends, Metric>;
  const answer = await results.aggregate<
    Ends & { events: Buckets<string, { points: Buckets<number, Ends> }> }
  >([ofType('bucket'), during(grid)], {
    ...ends,
    events: {
      terms: { field: 'scheduled_events', size: 25 },
      aggs: { points: { ...histogramOn('timestamp', grid), aggs: ends } },
    },
  });
  const spanOf = ({ first, last }: Ends): TimeSpan => ({
    from: first.value ?? 0,
    to: (last.value ?? 0) + job.bucketSpan,
  });
  const events: Series['scheduled_events'] = [];
  for (const { key: description, points } of answer?.events.buckets ?? []) {
    for (const span of points.buckets.map(spanOf)) {
      const last = events.at(-1);
      if (last?.description === description && last.to === span.from) last.to = span.to;
      else events.push({ ...span, description });
    }
  }
  return { events, analysed: answer?.first.value == null ? undefined : spanOf(answer) };
}

/** A source that has gone, or that cannot be aggregated, must not take the anomalies with it. */
async function readSource(reading: Reading, analysed: TimeSpan): Promise<SourceValues> {
  const { results, job, detector, request, grid } = reading;
  try {
    const source = await JobSource.open(results, job);
    const read = await readSourceValues(source, detector, request.entities, grid, analysed);
    const byCategory = request.entities.some(({ field }) => field === CATEGORY_FIELD);
    const notice = "The line counts messages with this category's words, so it is approximate.";
    return byCategory ? { ...read, notice: read.notice ?? notice } : read;
  } catch (error) {
    if (!(error instanceof TidemarkError)) throw error;
    const notice = `The values could not be read from the source. ${error.message}.`;
    return { values: new Map(), notice };
  }
}

/** An average would hide an anomaly, so a point that holds one shows that bucket instead. */
async function showAnomalousBuckets(reading: Reading, points: SeriesPoint[], all: Anomaly[]) {
  const { results, job, detector, request, grid } = reading;
  const isCoarse = grid.interval > job.bucketSpan;
  const anomalies = all.filter(({ record_score }) => record_score >= SEVERITY_THRESHOLDS.warning);
  const times = anomalies.map(({ timestamp }) => timestamp);
  const plots =
    isCoarse && times.length > 0 && points.some(({ upper }) => upper !== undefined)
      ? await readModelPlot(results, detector, request.entities, grid, times)
      : undefined;
  for (const anomaly of isCoarse ? anomalies : all) {
    const time = pointTime(grid, anomaly.timestamp);
    const point = points[(time - grid.from) / grid.interval];
    const actual = measuredValueOf(anomaly, request.entities);
    if (point && actual !== undefined) Object.assign(point, plots?.get(time), { actual });
  }
}

function labelOf({ function: name, field_name }: Detector): string {
  const { description } = FUNCTIONS[name];
  return field_name ? `${description}(${field_name})` : description;
}

/** One series: its values, from the model plot or else the source, and all that is drawn on them. */
export async function getSeries(results: ResultsSearch, request: SeriesRequest): Promise<Series> {
  const { job, detector } = findSeries(results.jobs, request);
  const { entities, forecast_id } = request;
  const grid = pointGrid(request, job.bucketSpan, request.max_points, request.time_zone);
  const reading = { results, job, detector, request, grid };
  const isModelled =
    isNumericFunction(detector.function) &&
    splitFieldsOf(detector).every((name) => entities.some(({ field }) => field === name));

  const [plot, anomalies, { events, analysed }, forecast, { incidents }] = await Promise.all([
    isModelled ? readModelPlot(results, detector, entities, grid) : new Map<number, SeriesPoint>(),
    readWorstPerPoint(reading),
    readCoverage(reading),
    isModelled && forecast_id ? readForecast(results, detector, entities, grid, forecast_id) : [],
    getIncidents(results, {
      series: request,
      start: grid.from,
      end: grid.to,
      score: request.min_score,
      onset: request.onset,
      size: MAX_INCIDENTS,
    }),
  ]);

  const isPlotted = [...plot.values()].some(({ actual }) => actual !== null);
  const hasValues = isPlotted || isComputable(detector);
  // A model plot may have been switched on or off part of the way through.
  const isWhole =
    isPlotted &&
    analysed !== undefined &&
    [analysed.from, analysed.to - 1].every((time) => plot.has(pointTime(grid, time)));
  const source =
    analysed && !isWhole && (!isPlotted || isComputable(detector))
      ? await readSource(reading, analysed)
      : undefined;

  const points = range(grid.from, grid.to, grid.interval).map((time): SeriesPoint => {
    const plotted = hasValues ? plot.get(time) : undefined;
    return { ...plotted, time, actual: plotted?.actual ?? source?.values.get(time) ?? null };
  });
  if (isModelled && hasValues) await showAnomalousBuckets(reading, points, anomalies);
  return {
    interval: grid.interval,
    bucket_span: job.bucketSpan,
    label: hasValues ? labelOf(detector) : EVENTS_LABEL,
    points,
    anomalies,
    scheduled_events: events,
    incidents: incidents.map(({ start, end }) => ({ from: start, to: end })),
    forecast,
    notice: isPlotted ? undefined : source?.notice,
  };
}
