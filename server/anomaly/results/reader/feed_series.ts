import type { Entity, TimeSpan } from '../../../../common/anomaly/explorer';
import { FUNCTIONS } from '../../../../common/anomaly/functions';
import { inputFieldsOf } from '../../../../common/anomaly/job_config';
import type { Detector } from '../../../../common/anomaly/job_config';
import { badRequest } from '../../../../common/errors';
import { FeedReader } from '../../datafeed/feed_reader';
import { measureSamples } from '../../detection';
import type { Sample } from '../../detection';
import { pointTime } from './point_grid';
import type { PointGrid } from './point_grid';
import type { JobSource } from './source_query';

const MAX_ROWS = 300_000;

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
  const drawn = FUNCTIONS[detector.function].aggregate ? detector.function : 'count';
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
      if (!isOwn || (drawn !== 'count' && value == null)) continue;
      const samples = slots.get(pointTime(grid, time)) ?? [];
      samples.push({ value, weight: Number(read(analysis.summary_count_field_name) ?? 1) });
      slots.set(pointTime(grid, time), samples);
    }
  }
  return new Map([...slots].map(([time, samples]) => [time, measureSamples(drawn, samples)]));
}
