import type { estypes } from '@elastic/elasticsearch';
import type { AnomalyJob, Datafeed, ModelSnapshot } from '../../../common/anomaly/api';
import { referencedFilterIds } from '../../../common/anomaly/rules';
import { parseDuration } from '../../../common/duration';
import { badRequest } from '../../../common/errors';
import type { JobMessage } from '../../../common/jobs';
import { isJsonObject, stringifyJson } from '../../../common/json';
import type { JsonObject } from '../../../common/json';
import type { QueryParams } from '../../cluster/cluster';
import { path } from '../../cluster/path';
import type { ClusterPath } from '../../cluster/path';
import { search } from '../../cluster/search';
import type { HttpMethod } from '../../ports';
import type { RequestContext } from '../../request_context';
import type { PostedData } from '../datafeed/posted_data';
import type * as driver from '../job_driver';
import { fromNativeJob } from '../job_lookup';
import { Calendars } from '../lists/calendars';
import { Filters } from '../lists/filters';
import { pathWithId } from './generated_ids';

/** The cluster reads a number of up to ten digits as seconds, so times travel as text. */
const asIso = (time: number | undefined) =>
  time === undefined ? undefined : new Date(time).toISOString();

/** Gives the cluster the filters that these detectors, as yet unchecked, refer to. */
function publishFilters(context: RequestContext, detectors: unknown): Promise<void> {
  const sound = (Array.isArray(detectors) ? detectors : []).filter(
    (detector) =>
      Array.isArray(detector?.custom_rules) &&
      detector.custom_rules.every(
        (rule: unknown) =>
          isJsonObject(rule) &&
          isJsonObject(rule.scope ?? {}) &&
          Object.values(rule.scope ?? {}).every(isJsonObject),
      ),
  );
  return new Filters(context).publish(referencedFilterIds(sound).map(String));
}

export async function createNativeJob(context: RequestContext, id: string, body: JsonObject) {
  await publishFilters(context, (body.analysis_config as JsonObject | undefined)?.detectors);
  const target = path`/_ml/anomaly_detectors/${id}`;
  const job = await context.cluster.request<estypes.MlJob>('PUT', target, { body });
  await new Calendars(context).publish(job);
  return fromNativeJob(job);
}

/** A job that the cluster runs. Every call is forwarded under the caller's credentials. */
export class NativeJob implements driver.JobDriver {
  private readonly id: string;
  private readonly feedId: string;

  constructor(
    private readonly context: RequestContext,
    job: AnomalyJob,
  ) {
    this.id = job.job_id;
    this.feedId = job.datafeed_config?.datafeed_id ?? '';
  }

  async update(body: JsonObject) {
    await publishFilters(this.context, body.detectors);
    const target = path`/_ml/anomaly_detectors/${this.id}/_update`;
    const job = await this.send<estypes.MlJob>('POST', target, {}, body);
    await new Calendars(this.context).publish(job);
    return fromNativeJob(job);
  }

  open({ timeout }: { timeout?: string }) {
    const target = path`/_ml/anomaly_detectors/${this.id}/_open`;
    return this.send<estypes.MlOpenJobResponse>('POST', target, { timeout });
  }

  close({ force, timeout }: driver.StopOptions) {
    const target = path`/_ml/anomaly_detectors/${this.id}/_close`;
    return this.send<estypes.MlCloseJobResponse>('POST', target, { force, timeout });
  }

  flush({ calc_interim, start, end, advance_time, skip_time }: driver.FlushOptions) {
    const body: Omit<estypes.MlFlushJobRequest, 'job_id'> = {
      calc_interim,
      start: asIso(start),
      end: asIso(end),
      advance_time: asIso(advance_time),
      skip_time: asIso(skip_time),
    };
    const target = path`/_ml/anomaly_detectors/${this.id}/_flush`;
    return this.send<estypes.MlFlushJobResponse>('POST', target, {}, body);
  }

  postData({ documents }: PostedData) {
    const lines = documents.map((document) => `${stringifyJson(document)}\n`).join('');
    const target = path`/_ml/anomaly_detectors/${this.id}/_data`;
    return this.context.cluster.request<estypes.MlPostDataResponse>('POST', target, { lines });
  }

  reset(options: driver.RemoveOptions) {
    const target = path`/_ml/anomaly_detectors/${this.id}/_reset`;
    return this.send<estypes.MlResetJobResponse>('POST', target, { ...options });
  }

  delete(options: driver.RemoveOptions) {
    const target = path`/_ml/anomaly_detectors/${this.id}`;
    return this.send<estypes.MlDeleteJobResponse>('DELETE', target, { ...options });
  }

  deleteExpiredData() {
    const target = path`/_ml/_delete_expired_data/${this.id}`;
    return this.send<estypes.MlDeleteExpiredDataResponse>('DELETE', target);
  }

  async messages() {
    const { hits } = await search<JobMessage>(this.context.cluster, '.ml-notifications-*', {
      query: { term: { job_id: this.id } },
      sort: [{ timestamp: { order: 'desc', unmapped_type: 'date' } }],
      _source: ['timestamp', 'level', 'message'],
      size: 200,
    });
    const messages = hits.hits.flatMap((hit) => hit._source ?? []);
    return { count: messages.length, messages };
  }

  forecast(body: Omit<estypes.MlForecastRequest, 'job_id'> & driver.ForecastOptions) {
    const target = path`/_ml/anomaly_detectors/${this.id}/_forecast`;
    return this.send<estypes.MlForecastResponse>('POST', target, {}, body);
  }

  async deleteForecasts(ids: string[]) {
    for (const id of ids) {
      await this.send('DELETE', pathWithId(path`/_ml/anomaly_detectors/${this.id}/_forecast`, id));
    }
  }

  async snapshots() {
    const { model_snapshots } = await this.send<estypes.MlGetModelSnapshotsResponse>(
      'GET',
      path`/_ml/anomaly_detectors/${this.id}/model_snapshots`,
      { size: 10_000 },
    );
    return model_snapshots as ModelSnapshot[];
  }

  async updateSnapshot(id: string, update: driver.SnapshotUpdate) {
    const target = path`/_ml/anomaly_detectors/${this.id}/model_snapshots/${id}/_update`;
    const { model } = await this.send<estypes.MlUpdateModelSnapshotResponse>(
      'POST',
      target,
      {},
      update,
    );
    return model as ModelSnapshot;
  }

  deleteSnapshot(id: string) {
    const target = path`/_ml/anomaly_detectors/${this.id}/model_snapshots/${id}`;
    return this.send<estypes.MlDeleteModelSnapshotResponse>('DELETE', target);
  }

  async revert(id: string, delete_intervening_results: boolean) {
    const { model } = await this.send<estypes.MlRevertModelSnapshotResponse>(
      'POST',
      path`/_ml/anomaly_detectors/${this.id}/model_snapshots/${id}/_revert`,
      {},
      { delete_intervening_results },
    );
    return model as ModelSnapshot;
  }

  reanalyze(): never {
    throw badRequest(
      `Only the built-in runner offers [_reanalyze]. Close job [${this.id}], revert it to a snapshot with delete_intervening_results, and start its datafeed again`,
    );
  }

  async putDatafeed(id: string, body: JsonObject) {
    const target = path`/_ml/datafeeds/${id}`;
    return fromNativeDatafeed(
      await this.send<estypes.MlPutDatafeedResponse>('PUT', target, {}, body),
    );
  }

  async updateDatafeed(body: JsonObject) {
    const target = path`/_ml/datafeeds/${this.feedId}/_update`;
    return fromNativeDatafeed(
      await this.send<estypes.MlUpdateDatafeedResponse>('POST', target, {}, body),
    );
  }

  deleteDatafeed({ force }: driver.StopOptions) {
    const target = path`/_ml/datafeeds/${this.feedId}`;
    return this.send<estypes.MlDeleteDatafeedResponse>('DELETE', target, { force });
  }

  startDatafeed({ start, end, timeout }: driver.Period & { timeout?: string }) {
    const query: Omit<estypes.MlStartDatafeedRequest, 'datafeed_id'> = {
      start: asIso(start),
      end: asIso(end),
      timeout,
    };
    const target = path`/_ml/datafeeds/${this.feedId}/_start`;
    return this.send<estypes.MlStartDatafeedResponse>('POST', target, query as QueryParams);
  }

  stopDatafeed({ force, timeout }: driver.StopOptions) {
    const target = path`/_ml/datafeeds/${this.feedId}/_stop`;
    return this.send<estypes.MlStopDatafeedResponse>('POST', target, { force, timeout });
  }

  previewDatafeed({ start, end }: driver.Period) {
    return this.send<estypes.MlPreviewDatafeedResponse<JsonObject>>(
      'GET',
      path`/_ml/datafeeds/${this.feedId}/_preview`,
      { start: asIso(start), end: asIso(end) },
    );
  }

  /** A caller who gives the cluster longer to answer is waited for that much longer. */
  private send<T>(method: HttpMethod, target: ClusterPath, query: QueryParams = {}, body?: object) {
    const { cluster, settings } = this.context;
    const timeoutMs = settings.requestTimeoutMs + parseDuration(String(query.timeout ?? 0));
    return cluster.request<T>(method, target, {
      query,
      body,
      timeoutMs: Math.min(timeoutMs, 2 ** 31 - 1),
    });
  }
}

const fromNativeDatafeed = (
  datafeed: estypes.MlPutDatafeedResponse | estypes.MlUpdateDatafeedResponse,
) => ({ ...datafeed, runner: 'elasticsearch' }) as unknown as Datafeed;
