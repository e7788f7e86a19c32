import { EuiText, useEuiTheme } from '@elastic/eui';
import React, { Fragment } from 'react';
import type { ReactNode } from 'react';
import type { Anomaly, Entity } from '../../../../common/anomaly/explorer';
import {
  contributingSpan,
  entitiesOf,
  influencersOf,
  isSustained,
} from '../../../../common/anomaly/explorer_records';
import {
  describeDeviation,
  formatQuantity,
  formatScore,
  formatValues,
} from '../../../../common/anomaly/explorer_wording';
import type { AnomalyCause } from '../../../../common/anomaly/results';
import { SECOND } from '../../../../common/duration';
import { formatSpan } from '../../../components/time_labels';
import { useHost } from '../../../host';
import { MultiBucketGauge } from '../../results/multi_bucket_gauge';
import { SeverityBadge } from '../../results/severity';
import { EntityLabel } from '../entity_label';
import type { OnFilter } from '../entity_label';
import { Stack } from '../layout';

function Part({ title, children }: { title: string; children: ReactNode }) {
  return (
    <Stack style={{ gap: 6 }}>
      <EuiText size="xs">
        <strong>{title}</strong>
      </EuiText>
      {children}
    </Stack>
  );
}

function Facts({ facts }: { facts: Array<[string, ReactNode]> }) {
  const { colors } = useEuiTheme().euiTheme;
  return (
    <dl
      style={{
        display: 'grid',
        gridTemplateColumns: '140px minmax(0, 1fr)',
        gap: '4px 12px',
        alignItems: 'center',
        alignContent: 'start',
      }}
    >
      {facts
        .filter(([, value]) => value)
        .map(([name, value]) => (
          <Fragment key={name}>
            <dt style={{ color: colors.subduedText }}>{name}</dt>
            <dd style={{ overflowWrap: 'anywhere' }}>{value}</dd>
          </Fragment>
        ))}
    </dl>
  );
}

function remarksOn({ anomaly_score_explanation: why = {}, is_interim }: Anomaly): string {
  return [
    is_interim && 'The bucket is not complete, so this result may change or go.',
    why.high_variance_penalty && 'The score is lower because the series varies much at this time.',
    why.incomplete_bucket_penalty && 'The score is lower because the bucket holds little data.',
    why.multimodal_distribution && 'The series has several usual levels, and this is none of them.',
  ]
    .filter(Boolean)
    .join(' ');
}

function factsOf(anomaly: Anomaly, detector: string, zone: string): Array<[string, ReactNode]> {
  const {
    timestamp,
    record_score: score,
    initial_record_score: initial,
    multi_bucket_impact: impact,
  } = anomaly;
  const { lower_confidence_bound: lower, upper_confidence_bound: upper } =
    anomaly.anomaly_score_explanation ?? {};
  const wasRescored = formatScore(initial) !== formatScore(score);
  return [
    [
      'Score',
      <>
        <SeverityBadge score={score} named />{' '}
        {wasRescored && `${formatScore(initial)} when it was found`}
      </>,
    ],
    ['Job', anomaly.job_id],
    ['Detector', detector],
    ['Bucket', formatSpan({ from: timestamp, to: timestamp + anomaly.bucket_span * SECOND }, zone)],
    [
      'Expected',
      lower !== undefined &&
        upper !== undefined &&
        `${formatQuantity(lower)} to ${formatQuantity(upper)}`,
    ],
    ['Probability', anomaly.probability.toPrecision(2)],
    ['Multi-bucket impact', impact !== undefined && <MultiBucketGauge impact={impact} labelled />],
    ['Contributing buckets', isSustained(anomaly) && formatSpan(contributingSpan(anomaly), zone)],
    ['Note', remarksOn(anomaly)],
  ];
}

interface AnomalyDetailsProps {
  anomaly: Anomaly;
  detector: string;
  onFilter?: OnFilter;
}

export function AnomalyDetails({ anomaly, detector, onFilter }: AnomalyDetailsProps) {
  const { timeZone } = useHost();
  const { causes = [], category } = anomaly;
  const influencers = influencersOf(anomaly);
  const labels = (entities: Entity[]) =>
    entities.map((entity) => (
      <EntityLabel key={JSON.stringify(entity)} {...{ entity, onFilter }} />
    ));
  const describeCause = (cause: AnomalyCause) => {
    const [actual, typical] = [cause.actual, cause.typical].map((values) =>
      formatValues(values, anomaly, timeZone),
    );
    return (
      describeDeviation(cause) +
      (actual && typical ? `: ${actual}, where ${typical} is typical` : '')
    );
  };
  return (
    <div
      style={{
        display: 'grid',
        gridTemplateColumns: 'minmax(0, 460px) minmax(0, 1fr)',
        gap: 32,
        width: '100%',
        padding: '8px 8px 8px 36px',
      }}
    >
      <Facts facts={factsOf(anomaly, detector, timeZone)} />
      <Stack>
        {causes.length > 0 && (
          <Part title="Causes">
            {causes.map((cause, position) => (
              <div key={position}>
                {labels(entitiesOf(cause).slice(-1))}
                {describeCause(cause)}
              </div>
            ))}
          </Part>
        )}
        {influencers.length > 0 && (
          <Part title="Influencers">
            <div>{labels(influencers)}</div>
          </Part>
        )}
        {category && (
          <Part title="Category examples">
            {category.examples.map((example) => (
              <code key={example} style={{ whiteSpace: 'pre-wrap', overflowWrap: 'anywhere' }}>
                {example}
              </code>
            ))}
            <Facts facts={[['Words in common', category.terms]]} />
          </Part>
        )}
      </Stack>
    </div>
  );
}
