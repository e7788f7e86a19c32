import React from 'react';
import type { AnomalyJob, JobOverview } from '../../../common/anomaly/api';
import { describeDetector } from '../../../common/anomaly/job_config';
import { countOf, formatBytes, formatNumber, formatTime, humanize } from '../../components/format';
import { FactList, JobDetails, JobMessagesTable } from '../../components/job_details';
import { JsonView } from '../../components/json_editor';
import { useHost } from '../../host';
import { jobPath } from '../jobs/operations';
import { DelayedData } from './delayed_data';
import type { JobRow } from './job_row';
import { Snapshots } from './snapshots';

const EXTRACTIONS = {
  documents: 'Document by document',
  automatic_aggregation: 'Aggregated in the cluster',
  aggregations: "By the datafeed's own aggregations",
};

function Settings({ job }: { job: AnomalyJob }) {
  const { timeZone } = useHost();
  const { analysis_config: analysis, datafeed_config: feed, results_retention_days: kept } = job;
  const detectors = analysis.detectors.map((detector, index): [string, string] => {
    const rules = detector.custom_rules?.length;
    const withRules = rules ? `, with ${countOf(rules, 'rule')}` : '';
    return [`Detector ${index + 1}`, describeDetector(detector) + withRules];
  });
  return (
    <FactList
      facts={[
        ...detectors,
        ['Influencers', analysis.influencers.join(', ') || 'None'],
        ['Bucket span', analysis.bucket_span],
        ['Sensitivity', job.sensitivity],
        ['Source', feed?.indices.join(', ') ?? 'No datafeed'],
        ['Time field', job.data_description.time_field],
        ['Time zone of its rhythms', job.custom_settings?.time_zone ?? 'UTC'],
        ['Query delay', feed?.query_delay],
        ['Model memory limit', job.analysis_limits.model_memory_limit],
        ['Model bounds stored', job.model_plot_config?.enabled ? 'Yes' : 'No'],
        ['Results kept', kept === undefined ? 'For ever' : countOf(kept, 'day')],
        ['Created', formatTime(job.create_time, timeZone)],
      ]}
    />
  );
}

function Stats({ stats, datafeed_stats: feed }: JobOverview) {
  const { timeZone } = useHost();
  const { data_counts: counts, model_size_stats: model } = stats;
  return (
    <FactList
      facts={[
        ['Job state', humanize(stats.state)],
        ['Datafeed state', feed && humanize(feed.state)],
        ['Data is read', feed?.extraction && EXTRACTIONS[feed.extraction]],
        ['Searches', feed?.timing_stats && formatNumber(feed.timing_stats.search_count)],
        ['Documents analysed', formatNumber(counts.processed_record_count)],
        ['Earliest data', formatTime(counts.earliest_record_timestamp, timeZone)],
        ['Latest data', formatTime(counts.latest_record_timestamp, timeZone)],
        ['Buckets', formatNumber(counts.bucket_count)],
        ['Empty buckets', formatNumber(counts.empty_bucket_count)],
        ['Missing values', formatNumber(counts.missing_field_count)],
        ['Documents out of order', formatNumber(counts.out_of_order_timestamp_count)],
        ['Model size', model && formatBytes(model.model_bytes)],
        ['Memory status', model && humanize(model.memory_status)],
      ]}
    />
  );
}

export function RowDetails({ row }: { row: JobRow }) {
  const delayed = { name: 'Delayed data', content: <DelayedData row={row} /> };
  return (
    <JobDetails
      health={row.health}
      tabs={[
        { name: 'Settings', content: <Settings job={row.job} /> },
        { name: 'Stats', content: <Stats {...row} /> },
        { name: 'Messages', content: <JobMessagesTable path={`${jobPath(row.id)}/_messages`} /> },
        { name: 'Snapshots', content: <Snapshots row={row} /> },
        ...(row.job.datafeed_config ? [delayed] : []),
        { name: 'JSON', content: <JsonView value={row.job} /> },
      ]}
    />
  );
}
