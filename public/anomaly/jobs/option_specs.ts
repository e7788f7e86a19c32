import { DEFAULT_SENSITIVITY, SENSITIVITIES } from '../../../common/anomaly/sensitivity';
import type { OptionSpec } from './option_field';

const analysis = (name: string) => `analysis_config.${name}`;
const feed = (name: string) => `datafeed_config.${name}`;

/** The options of a job and its datafeed, as the wizards and the edit form present them. */
export const OPTIONS = {
  id: {
    path: 'job_id',
    label: 'Job ID',
    help: 'Lower-case letters, digits, hyphens and underscores.',
  },
  description: { path: 'description', label: 'Description' },
  groups: {
    path: 'groups',
    label: 'Groups',
    kind: 'groups',
    help: 'To view and manage jobs together.',
  },
  timeZone: {
    path: 'custom_settings.time_zone',
    label: 'Time zone of daily rhythms',
    fallback: 'UTC',
    help: 'Such as Europe/Berlin, so that a clock change raises nothing.',
  },
  sensitivity: {
    path: 'sensitivity',
    label: 'Sensitivity',
    kind: SENSITIVITIES,
    fallback: DEFAULT_SENSITIVITY,
    help: 'Higher gives more alarms. Earlier results keep their scores.',
  },
  modelPlot: {
    path: 'model_plot_config.enabled',
    label: 'Store model bounds',
    kind: 'switch',
    help: 'Lets charts show the expected range. Costs a document per series and bucket.',
  },
  modelPlotTerms: {
    path: 'model_plot_config.terms',
    label: 'Store bounds only for',
    help: 'Split values, separated by commas.',
  },
  memoryLimit: {
    path: 'analysis_limits.model_memory_limit',
    label: 'Model memory limit',
    fallback: '1024mb',
  },
  resultsIndex: { path: 'results_index_name', label: 'Results index name', fallback: 'shared' },
  resultsRetention: {
    path: 'results_retention_days',
    label: 'Days to keep results',
    kind: 'number',
    fallback: 'For ever',
  },
  snapshotRetention: {
    path: 'model_snapshot_retention_days',
    label: 'Days to keep snapshots',
    kind: 'number',
    fallback: '10',
  },
  dailySnapshots: {
    path: 'daily_model_snapshot_retention_after_days',
    label: 'Days until one snapshot a day is kept',
    kind: 'number',
    fallback: '1',
  },
  persistInterval: { path: 'background_persist_interval', label: 'Time between snapshots' },
  renormalization: {
    path: 'renormalization_window_days',
    label: 'Days in which scores are revised',
    kind: 'number',
  },
  lazyOpen: { path: 'allow_lazy_open', label: 'Wait for a free node when opening', kind: 'switch' },
  latency: {
    path: analysis('latency'),
    label: 'Latency',
    help: 'How far out of order posted data may be.',
  },
  pruneWindow: {
    path: analysis('model_prune_window'),
    label: 'Forget a silent series after',
    fallback: '30d',
  },
  summaryCount: {
    path: analysis('summary_count_field_name'),
    label: 'Summary count field',
    help: 'For summarised data. With aggregations, use doc_count.',
  },
  categorizationField: {
    path: analysis('categorization_field_name'),
    label: 'Categorization field',
    help: 'Makes mlcategory available to detectors.',
  },
  categorizationFilters: {
    path: analysis('categorization_filters'),
    label: 'Text to ignore',
    kind: 'list',
    help: 'Regular expressions, removed before messages are compared.',
  },
  perPartitionCategories: {
    path: analysis('per_partition_categorization.enabled'),
    label: 'Separate categories for each partition',
    kind: 'switch',
  },
  categoryExamples: {
    path: 'analysis_limits.categorization_examples_limit',
    label: 'Examples per category',
    kind: 'number',
    fallback: '4',
  },
  queryDelay: {
    path: feed('query_delay'),
    label: 'Query delay',
    fallback: '60s',
    help: 'How long to wait for documents that are slow to arrive.',
  },
  frequency: {
    path: feed('frequency'),
    label: 'Search frequency',
    help: 'By default, it follows the bucket span.',
  },
  scrollSize: {
    path: feed('scroll_size'),
    label: 'Documents per page',
    kind: 'number',
    fallback: '1000',
  },
  maxEmptySearches: {
    path: feed('max_empty_searches'),
    label: 'Stop after empty searches',
    kind: 'number',
    fallback: 'Never',
  },
  chunking: {
    path: feed('chunking_config.mode'),
    label: 'Chunking',
    kind: ['auto', 'manual', 'off'],
    fallback: 'auto',
  },
  chunkSpan: {
    path: feed('chunking_config.time_span'),
    label: 'Chunk length',
    help: 'For manual chunking.',
  },
  delayedCheck: {
    path: feed('delayed_data_check_config.enabled'),
    label: 'Check for delayed data',
    kind: 'switch',
    fallback: 'on',
  },
  delayedWindow: {
    path: feed('delayed_data_check_config.check_window'),
    label: 'Window checked for delayed data',
  },
  runtimeFields: {
    path: feed('runtime_mappings'),
    label: 'Runtime fields',
    kind: 'json',
    help: 'Fields computed by a script, by name.',
  },
  scriptFields: { path: feed('script_fields'), label: 'Script fields', kind: 'json' },
  aggregations: {
    path: feed('aggregations'),
    label: 'Aggregations',
    kind: 'json',
    help: 'A date histogram holding a max of the time field, and an aggregation named after each field.',
  },
} satisfies Record<string, OptionSpec>;
