import type { ModelChangeAnnotation, ModelPlot } from '../../../../common/anomaly/results';
import { DEFAULT_SENSITIVITY } from '../../../../common/anomaly/sensitivity';
import type { DetectorSetup, Pass } from '../analysers/analyser';
import { eachLightly, sortSliced } from '../sliced';
import type { BucketResults, Sliced } from '../types';
import { annotationsOf } from './annotations';
import { plotOf } from './bounds';
import { RecordWriter, type RankedRecord, type ResultHeader } from './records';
import { rankFindings, worstFirst } from './significance';
import { bucketInfluencersOf, influencersOf } from './summaries';

/** Turns what the detectors found in a bucket into result documents. */
export class Reporter {
  private readonly writers: RecordWriter[];

  constructor(
    private readonly setups: readonly DetectorSetup[],
    influencers: readonly string[],
    private readonly sensitivity = DEFAULT_SENSITIVITY,
  ) {
    this.writers = setups.map((setup) => new RecordWriter(setup, [...new Set(influencers)]));
  }

  *report(passes: readonly Pass[], header: ResultHeader, events: number): Sliced<BucketResults> {
    const isQuiet = passes.every((one) => one.findings.length + one.fleetFindings.length === 0);
    const records = isQuiet ? [] : yield* this.recordsOf(passes, header);
    const influencers = isQuiet ? [] : yield* influencersOf(records, header);
    const score = records[0]?.score ?? 0;
    return {
      bucket: {
        result_type: 'bucket',
        job_id: header.job_id,
        timestamp: header.timestamp,
        bucket_span: header.bucket_span,
        is_interim: header.is_interim,
        anomaly_score: score,
        initial_anomaly_score: score,
        event_count: events,
        bucket_influencers: bucketInfluencersOf(records[0], influencers, header),
        processing_time_ms: 0,
      },
      records: records.map(({ record }) => record),
      influencers,
      modelPlots: passes.some(({ bounds }) => bounds.length > 0)
        ? yield* this.plotsOf(passes, header)
        : [],
      annotations: [],
      categories: [],
      incidents: [],
    };
  }

  *annotate(passes: readonly Pass[], header: ResultHeader): Sliced<ModelChangeAnnotation[]> {
    const annotations: ModelChangeAnnotation[] = [];
    for (const [index, { changes }] of passes.entries()) {
      if (changes.length === 0) continue;
      annotations.push(...(yield* annotationsOf(header, this.setups[index]!.detector, changes)));
    }
    return annotations;
  }

  private *recordsOf(passes: readonly Pass[], header: ResultHeader): Sliced<RankedRecord[]> {
    const active = passes.filter(({ comparisons }) => comparisons > 0).length;
    const records: RankedRecord[] = [];
    for (const [index, pass] of passes.entries()) {
      yield* this.writers[index]!.write(
        yield* rankFindings(pass, active, this.sensitivity),
        header,
        records,
      );
    }
    return yield* sortSliced(records, worstFirst);
  }

  private *plotsOf(passes: readonly Pass[], header: ResultHeader): Sliced<ModelPlot[]> {
    const plots: ModelPlot[] = [];
    for (const [index, pass] of passes.entries()) {
      const { detector } = this.setups[index]!;
      yield* eachLightly(pass.bounds, (bounds) => plots.push(plotOf(header, detector, bounds)));
    }
    return plots;
  }
}
