import max from 'lodash/max';
import mean from 'lodash/mean';
import min from 'lodash/min';
import sum from 'lodash/sum';
import sumBy from 'lodash/sumBy';
import type { Entity, TimeSpan } from '../../../../common/anomaly/explorer';
import { FUNCTIONS } from '../../../../common/anomaly/functions';
import type { Measure } from '../../../../common/anomaly/functions';
import { inputFieldsOf } from '../../../../common/anomaly/job_config';
import type { Detector } from '../../../../common/anomaly/job_config';
import { badRequest } from '../../../../common/errors';
import { FeedReader } from '../../datafeed/feed_reader';
import { pointTime } from './point_grid';
import type { PointGrid } from './point_grid';
import type { JobSource } from './source_query';

const MAX_ROWS = 300_000;

interface Sample {
  value: unknown;
  /** How many documents the row stands for. */
  weight: number;
}

const numbersIn = (samples: Sample[]) => samples.map(({ value }) => Number(value));

function weightedMean(samples: Sample[]): number {
  return sumBy(samples, ({ value, weight }) => Number(value) * weight) / sumBy(samples, 'weight');
}

function median(samples: Sample[]): number {
  const sorted = numbersIn(samples).sort((a, b) => a - b);
  return mean(sorted.slice((sorted.length - 1) >> 1, (sorted.length >> 1) + 1));
}

function variance(samples: Sample[]): number {
  const centre = weightedMean(samples);
  return weightedMean(samples.map((one) => ({ ...one, value: (Number(one.value) - centre) ** 2 })));
}

const SUMMARIES: Partial<Record<Measure, (samples: Sample[]) => number | undefined>> = {
  distinct_count: (samples) => new Set(samples.map(({ value }) => value)).size,
  mean: weightedMean,
  median,
  min: (samples) => min(numbersIn(samples)),
  max: (samples) => max(numbersIn(samples)),
  sum: (samples) => sum(numbersIn(samples)),
  varp: variance,
};

/**
 * The value of each slot of a series whose fields exist only in the datafeed's own aggregations,
 * which are therefore read just as the job reads them.
 */
export async function summariseFeedRows(
  { job, documents }: JobSource,
  detector: Detector,
  entities: Entity[],
  grid: PointGrid,
  range: TimeSpan,
): Promise<Map<number, number | null>> {
  const analysis = job.config.analysis_config;
  const fields = inputFieldsOf(analysis);
  const summarise = SUMMARIES[FUNCTIONS[detector.function].measure];
  const reader = await FeedReader.create(job.config, documents);
  const slots = new Map<number, Sample[]>();
  let rowCount = 0;
  for await (const { rows } of reader.read(documents, range)) {
    rowCount += rows.length;
    if (rowCount > MAX_ROWS) throw badRequest('The datafeed gives too many rows here: zoom in');
    for (const { time, row } of rows) {
      const read = (name = '') => row[fields.indexOf(name)];
      const value = read(detector.field_name);
      const isOwn = entities.every((entity) => String(read(entity.field) ?? '') === entity.value);
      if (!isOwn || (summarise && value == null)) continue;
      const samples = slots.get(pointTime(grid, time)) ?? [];
      samples.push({ value, weight: Number(read(analysis.summary_count_field_name) ?? 1) });
      slots.set(pointTime(grid, time), samples);
    }
  }
  const valueOf = summarise ?? ((samples: Sample[]) => sumBy(samples, 'weight'));
  return new Map([...slots].map(([time, samples]) => [time, valueOf(samples) ?? null]));
}
