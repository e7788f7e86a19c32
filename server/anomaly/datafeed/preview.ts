import type { DatafeedConfig } from '../../../common/anomaly/datafeed_config';
import { inputFieldsOf } from '../../../common/anomaly/job_config';
import type { JobConfig } from '../../../common/anomaly/job_config';
import type { JsonObject } from '../../../common/json';
import type { Cluster } from '../../cluster/cluster';
import type { Period } from '../state/options';
import { checkSourceFitsJob } from './datafeed_rules';
import { FeedReader } from './feed_reader';
import { sourceOf } from './source';

const PREVIEW_ROWS = 1000;

/** The first rows that the job would be given, as the caller sees the data. */
export async function previewDatafeed(
  cluster: Cluster,
  job: JobConfig,
  datafeed: DatafeedConfig,
  { start, end }: Period,
): Promise<JsonObject[]> {
  const source = sourceOf(cluster, job, { ...datafeed, auto_aggregate: false });
  await checkSourceFitsJob(job, source);
  const reader = await FeedReader.create(job, source);
  const last = await source.lastTime({ from: start, to: end });
  if (last === undefined) return [];
  const names = inputFieldsOf(job.analysis_config);
  const preview: JsonObject[] = [];
  for await (const { rows } of reader.read(source, { from: start, to: last + 1 })) {
    for (const { time, row } of rows.slice(0, PREVIEW_ROWS - preview.length)) {
      const values = names.map((name, i) => [name, row[i]]);
      preview.push(Object.fromEntries([[source.timeField, time], ...values]));
    }
    if (preview.length === PREVIEW_ROWS) break;
  }
  return preview;
}
