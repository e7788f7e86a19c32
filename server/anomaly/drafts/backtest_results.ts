import orderBy from 'lodash/orderBy';
import partition from 'lodash/partition';
import type { BacktestResponse, BacktestSeries } from '../../../common/anomaly/drafts';
import type { IncidentResult } from '../../../common/anomaly/incidents';
import type { AnomalyInfluencer, AnomalyRecord, ModelPlot } from '../../../common/anomaly/results';
import { SENSITIVITIES } from '../../../common/anomaly/sensitivity';
import { Pacer } from '../../pacer';
import type { BucketResults, EngineJob, Renormalization } from '../detection';
import { renormalized } from '../detection';
import { OtherSensitivity } from './other_sensitivity';

const KEPT_POINTS = 500_000;
const ANSWERED_POINTS = 20_000;

const seriesKeyOf = (of: ModelPlot | AnomalyRecord | BacktestSeries) =>
  JSON.stringify([of.detector_index, of.partition_field_value, of.by_field_value]);

/** Keeps the highest few of any number of items. */
class Highest<T> {
  private items: T[] = [];

  constructor(
    private readonly limit: number,
    private readonly scoreOf: (item: T) => number,
  ) {}

  add(item: T): void {
    if (this.items.push(item) > 2 * this.limit) this.items = this.list();
  }

  list(adjust: (item: T) => T = (item) => item): T[] {
    return orderBy(this.items.map(adjust), this.scoreOf, 'desc').slice(0, this.limit);
  }
}

/** What a backtest keeps of its results, within a fixed amount of memory. */
export class BacktestResults {
  private readonly buckets: Array<BucketResults['bucket']> = [];
  private readonly records: Highest<AnomalyRecord>;
  private readonly influencers: Highest<AnomalyInfluencer>;
  private readonly renormalizations: Renormalization[] = [];
  private readonly series = new Map<string, BacktestSeries>();
  private readonly worstRecords = new Map<string, AnomalyRecord>();
  private readonly steps: OtherSensitivity[];
  private readonly endedIncidents: Highest<IncidentResult>;
  private openIncidents: IncidentResult[] = [];
  private recordCount = 0;
  private endedCount = 0;

  constructor(
    job: EngineJob,
    private readonly limits: { max_records: number; max_series: number },
    private readonly bucketCount: number,
  ) {
    this.records = new Highest(limits.max_records, (record) => record.record_score);
    this.influencers = new Highest(limits.max_records, (one) => one.influencer_score);
    this.endedIncidents = new Highest(limits.max_records, (incident) => incident.score);
    this.steps = SENSITIVITIES.map((step) => new OtherSensitivity(job, step));
  }

  add(results: BucketResults): void {
    const { bucket, records, influencers, modelPlots, renormalization } = results;
    this.steps.forEach((step) => step.add(results));
    this.buckets.push({ ...bucket, bucket_influencers: [] });
    if (renormalization) this.renormalizations.push(renormalization);
    this.recordCount += records.length;
    for (const record of records) {
      this.records.add(record);
      const key = seriesKeyOf(record);
      const worst = this.worstRecords.get(key)?.record_score ?? 0;
      if (record.record_score > worst) this.worstRecords.set(key, record);
    }
    influencers.forEach((influencer) => this.influencers.add(influencer));
    if (bucket.is_interim) return;
    modelPlots.forEach((plot) => this.addPlot(plot));
    // Each final bucket gives every open incident, and those that ended in it.
    const [open, ended] = partition(results.incidents, { state: 'open' });
    this.openIncidents = open;
    this.endedCount += ended.length;
    ended.forEach((incident) => this.endedIncidents.add(incident));
  }

  async summarize() {
    const current = <T extends Parameters<typeof renormalized>[0]>(result: T) =>
      renormalized(result, this.renormalizations);
    const pacer = new Pacer();
    const buckets: BacktestResponse['buckets'] = [];
    for (const bucket of this.buckets) {
      const { timestamp, anomaly_score, event_count } = current(bucket);
      buckets.push({ timestamp, anomaly_score, event_count });
      if (pacer.isDue()) await pacer.pause();
    }
    for (const series of this.series.values()) {
      const worst = this.worstRecords.get(seriesKeyOf(series));
      series.max_record_score = worst ? current(worst).record_score : 0;
    }
    const room = Math.max(Math.floor(ANSWERED_POINTS / this.bucketCount), 1);
    const worstFirst = orderBy([...this.series.values()], 'max_record_score', 'desc');
    const records = this.records.list(current);
    const sensitivities: BacktestResponse['sensitivities'] = [];
    for (const step of this.steps) {
      sensitivities.push(step.summarize(records));
      if (pacer.isDue()) await pacer.pause();
    }
    const incidents = [...this.endedIncidents.list(), ...this.openIncidents];
    return {
      buckets,
      incident_count: this.endedCount + this.openIncidents.length,
      incidents: orderBy(incidents, 'score', 'desc').slice(0, this.limits.max_records),
      record_count: this.recordCount,
      records,
      sensitivities,
      influencers: this.influencers.list(current),
      series: worstFirst.slice(0, Math.min(this.limits.max_series, room)),
    };
  }

  private addPlot(plot: ModelPlot): void {
    if (plot.over_field_value !== undefined) return;
    const key = seriesKeyOf(plot) + plot.model_feature;
    let series = this.series.get(key);
    if (!series) {
      if (this.series.size * this.bucketCount > KEPT_POINTS) return;
      const { detector_index, model_feature, by_field_name, by_field_value } = plot;
      const { partition_field_name, partition_field_value } = plot;
      const splits = { partition_field_name, partition_field_value, by_field_name, by_field_value };
      series = { detector_index, model_feature, ...splits, max_record_score: 0, points: [] };
      this.series.set(key, series);
    }
    const {
      timestamp,
      actual,
      model_median: typical,
      model_lower: lower,
      model_upper: upper,
    } = plot;
    series.points.push({ timestamp, actual, typical, lower, upper });
  }
}
