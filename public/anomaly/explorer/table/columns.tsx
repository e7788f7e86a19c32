import { EuiBadge, EuiIcon, EuiScreenReaderOnly, EuiTextColor } from '@elastic/eui';
import type { EuiBasicTableColumn } from '@elastic/eui';
import React from 'react';
import type { ReactNode } from 'react';
import type { Anomaly, ExplorerJob } from '../../../../common/anomaly/explorer';
import { measuredPartOf, seriesKeyOf } from '../../../../common/anomaly/explorer_records';
import { describeAnomaly, formatValues } from '../../../../common/anomaly/explorer_wording';
import { splitFieldsOf } from '../../../../common/anomaly/job_config';
import { MultiBucketGauge } from '../../../components/anomaly/multi_bucket_gauge';
import { SeverityBadge } from '../../../components/anomaly/severity';
import { formatMoment } from '../../../components/anomaly/time_labels';
import { EntityLabel } from '../entity_label';
import type { OnFilter } from '../entity_label';
import { IconAction } from '../icon_action';
import { detectorNameOf, otherInfluencersOf } from './anomaly_text';

type Column = EuiBasicTableColumn<Anomaly>;

const NOTHING = '–';
const MAX_ENTITIES = 2;

const hiddenName = (name: string) => (
  <EuiScreenReaderOnly>
    <span>{name}</span>
  </EuiScreenReaderOnly>
);

const line = (text: string, subdued = false) => (
  <div className="eui-textTruncate" title={text}>
    <EuiTextColor color={subdued ? 'subdued' : 'default'}>{text}</EuiTextColor>
  </div>
);

function FoundFor({ anomaly, onFilter }: { anomaly: Anomaly; onFilter?: OnFilter }) {
  const entities = [...seriesKeyOf(anomaly).entities, ...otherInfluencersOf(anomaly)];
  // One more entity takes no more room than the line that would count it.
  const shown = entities.length > MAX_ENTITIES + 1 ? entities.slice(0, MAX_ENTITIES) : entities;
  const [example] = anomaly.category?.examples ?? [];
  return (
    <div style={{ minWidth: 0 }}>
      {shown.map((entity) => (
        <EntityLabel key={JSON.stringify(entity)} {...{ entity, onFilter }} />
      ))}
      {entities.length > shown.length && line(`and ${entities.length - shown.length} more`, true)}
      {example !== undefined && line(example)}
      {entities.length === 0 && NOTHING}
    </div>
  );
}

function Description({ anomaly }: { anomaly: Anomaly }) {
  const { actual: [actual = 0] = [], typical: [typical = 0] = [] } = measuredPartOf(anomaly);
  const hasDirection =
    actual !== typical && !['rare', 'time', 'lat_long'].includes(anomaly.function_description);
  return (
    <span style={{ display: 'flex', alignItems: 'center', gap: 6 }}>
      <EuiIcon
        size="s"
        color="subdued"
        type={!hasDirection ? 'empty' : actual > typical ? 'sortUp' : 'sortDown'}
      />
      <span>
        {describeAnomaly(anomaly)}{' '}
        {anomaly.is_interim && <EuiBadge color="hollow">Interim</EuiBadge>}
      </span>
    </span>
  );
}

/** A column that the cluster can sort by. */
const sorted = (
  field: keyof Anomaly,
  name: string,
  width: string,
  render: (anomaly: Anomaly) => ReactNode,
): Column => ({
  field,
  name,
  width,
  sortable: true,
  render: (_: unknown, anomaly: Anomaly) => render(anomaly),
});

export const timeColumn = (zone: string) =>
  sorted('timestamp', 'Time', '132px', ({ timestamp }) => formatMoment(timestamp, zone));

export const severityColumn = sorted('record_score', 'Severity', '80px', ({ record_score }) => (
  <SeverityBadge score={record_score} />
));

export const foundForColumn = (width: string, onFilter?: OnFilter): Column => ({
  name: 'Found for',
  width,
  render: (anomaly: Anomaly) => <FoundFor {...{ anomaly, onFilter }} />,
});

/** Keeps right-aligned text off the left-aligned column after it. */
const figure = (text: string) => <span style={{ paddingRight: 12 }}>{text}</span>;

export const valueColumns = (zone: string) =>
  (['actual', 'typical'] as const).map((which): Column => ({
    name: figure(which === 'actual' ? 'Actual' : 'Typical'),
    width: '96px',
    align: 'right',
    render: (anomaly: Anomaly) =>
      figure(formatValues(measuredPartOf(anomaly)[which], anomaly, zone) ?? NOTHING),
  }));

interface ColumnOptions {
  jobs: ExplorerJob[];
  zone: string;
  /** The table is of one series, whose detector and entities need no column. */
  isOneSeries: boolean;
  open: string[];
  onToggle(id: string): void;
  onFilter?: OnFilter;
  actionsOf(anomaly: Anomaly): ReactNode;
}

export function anomalyColumns(options: ColumnOptions): Column[] {
  const { jobs, zone, isOneSeries, open, onToggle, onFilter, actionsOf } = options;
  const detectors = jobs.flatMap((job) => job.detectors);
  const hasEntities =
    jobs.some((job) => job.influencers.length > 0) || detectors.flatMap(splitFieldsOf).length > 0;
  const toggle: Column = {
    name: hiddenName('Details'),
    width: '36px',
    render: ({ id }: Anomaly) => (
      <IconAction
        label="Details"
        isExpanded={open.includes(id)}
        icon={open.includes(id) ? 'arrowDown' : 'arrowRight'}
        onClick={() => onToggle(id)}
      />
    ),
  };
  const detector = sorted(
    'job_id',
    jobs.length > 1 ? 'Job and detector' : 'Detector',
    '12%',
    (anomaly) => (
      <div style={{ minWidth: 0 }}>
        {jobs.length > 1 && line(anomaly.job_id)}
        {jobs.length > 1
          ? line(detectorNameOf(anomaly, jobs), true)
          : detectorNameOf(anomaly, jobs)}
      </div>
    ),
  );
  return [
    toggle,
    timeColumn(zone),
    severityColumn,
    ...(detectors.length > 1 && !isOneSeries
      ? [{ ...detector, sortable: jobs.length > 1 } as Column]
      : []),
    ...(hasEntities ? [foundForColumn('17%', onFilter)] : []),
    ...valueColumns(zone),
    sorted('multi_bucket_impact', 'Multi-bucket', '120px', ({ multi_bucket_impact: impact }) =>
      impact === undefined ? NOTHING : <MultiBucketGauge impact={impact} />,
    ),
    {
      name: <span style={{ paddingLeft: 18 }}>Description</span>,
      render: (anomaly: Anomaly) => <Description anomaly={anomaly} />,
    },
    { name: hiddenName('Actions'), width: '82px', align: 'right', render: actionsOf },
  ];
}
