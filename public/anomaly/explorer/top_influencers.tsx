import { EuiText, useEuiTheme } from '@elastic/eui';
import React from 'react';
import type { Scope, ScoreBasis } from '../../../common/anomaly/explorer';
import { formatEntityValue, formatScore } from '../../../common/anomaly/explorer_wording';
import { QueryResult } from '../../components/query_result';
import { useTopInfluencers } from '../results/result_queries';
import { useSeverityColor } from '../results/severity';
import { FilterButtons } from './entity_label';
import type { OnFilter } from './entity_label';
import { Frozen, Nothing, Section, Stack } from './layout';

interface InfluencerProps {
  field: string;
  value: string;
  max_score: number;
  basis: ScoreBasis;
  onFilter: OnFilter;
}

function Influencer({ field, value, max_score, basis, onFilter }: InfluencerProps) {
  const { colors } = useEuiTheme().euiTheme;
  const color = useSeverityColor()(max_score);
  const name = formatEntityValue(value);
  const scores = `Highest ${basis} score ${formatScore(max_score)}`;
  const bar = { height: 4, borderRadius: 2 };
  return (
    <li style={{ marginTop: 4 }}>
      <div style={{ display: 'flex', alignItems: 'center', gap: 4, fontSize: 12 }}>
        <span className="eui-textTruncate" title={name} style={{ flexGrow: 1, lineHeight: '20px' }}>
          {name}
        </span>
        <FilterButtons entity={{ field, value }} onFilter={onFilter} />
        <strong title={scores} style={{ flex: '0 0 22px', textAlign: 'right' }}>
          {formatScore(max_score)}
        </strong>
      </div>
      <div title={scores} style={{ ...bar, background: colors.lightestShade }}>
        <div style={{ ...bar, width: `${Math.max(max_score, 2)}%`, background: color }} />
      </div>
    </li>
  );
}

export function TopInfluencers({ scope, onFilter }: { scope: Scope; onFilter: OnFilter }) {
  const query = useTopInfluencers(scope);
  return (
    <Section
      title="Top influencers"
      isBusy={query.isPreviousData}
      // As tall as the timeline beside it, however many fields there are.
      style={{ position: 'absolute', inset: 0, overflowY: 'auto', scrollbarWidth: 'thin' }}
    >
      <Frozen when={query.isPreviousData}>
        <QueryResult query={query} subject="the influencers">
          {({ fields, basis }) => {
            const telling = fields.filter(({ values }) => values.length > 0);
            if (telling.length === 0) return <Nothing>No influencer stands out here.</Nothing>;
            return (
              <Stack>
                {telling.map(({ field, values }) => (
                  <div key={field}>
                    <EuiText size="xs" color="subdued" style={{ overflowWrap: 'anywhere' }}>
                      <strong>{field}</strong>
                    </EuiText>
                    <ol aria-label={field}>
                      {values.map((scored, rank) => (
                        <Influencer key={rank} {...{ field, basis, onFilter, ...scored }} />
                      ))}
                    </ol>
                  </div>
                ))}
              </Stack>
            );
          }}
        </QueryResult>
      </Frozen>
    </Section>
  );
}
