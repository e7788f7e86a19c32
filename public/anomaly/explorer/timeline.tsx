import {
  EuiButtonEmpty,
  EuiSelect,
  EuiSpacer,
  useEuiTheme,
  useGeneratedHtmlId,
} from '@elastic/eui';
import React from 'react';
import { BY_JOB } from '../../../common/anomaly/explorer';
import type { ExplorerJob, Scope } from '../../../common/anomaly/explorer';
import { describeLength } from '../../../common/anomaly/explorer_wording';
import { QueryResult } from '../../components/query_result';
import { LegendItem, SeverityLegend } from '../results/severity';
import { SwimLanes } from '../results/swim_lanes';
import { SelectedCells } from './active_filters';
import { Nothing, Row, Section } from './layout';
import { useLaneIncidents } from './use_lane_incidents';
import { useTimeline } from './use_timeline';
import type { TimelineView } from './use_timeline';
import { FIRST_PAGE } from './view';
import type { Cells, ExplorerView } from './view';

const MORE_LANES = 20;
const MAX_LANES = 200;

interface TimelineProps {
  jobs: ExplorerJob[];
  scope: Scope;
  view: TimelineView;
  onChange(change: Partial<ExplorerView>): void;
}

/** The overall swim lane, over one for each job or each value of an influencer. */
export function Timeline({ jobs, scope, view, onChange }: TimelineProps) {
  const { cells } = view;
  const id = useGeneratedHtmlId();
  const { splits, field, hasSplit, inOverall, rankedWithin, overall, split } = useTimeline(
    jobs,
    scope,
    view,
  );
  const incidents = useLaneIncidents(scope, field);
  const { colors } = useEuiTheme().euiTheme;
  const fieldName = field === BY_JOB ? 'job' : field;
  const select = (chosen: Cells | undefined) => onChange({ ...FIRST_PAGE, cells: chosen });
  const hasLanes = hasSplit && (split.data?.lanes.length ?? 0) > 0;

  return (
    <Section
      title="Timeline"
      subtitle={
        cells ? (
          <SelectedCells {...{ cells, onChange }} />
        ) : (
          overall.data &&
          `Each cell is ${describeLength(overall.data.interval)}. Click or drag to select.`
        )
      }
      isBusy={overall.isPreviousData || (hasSplit && split.isPreviousData)}
      tools={
        hasSplit && (
          <div style={{ width: 220 }}>
            <EuiSelect
              compressed
              id={id}
              prepend="View by"
              options={splits.map((value) => ({ value, text: value === BY_JOB ? 'Job' : value }))}
              value={field}
              onChange={({ target }) =>
                onChange({ ...FIRST_PAGE, view_by: target.value, cells: rankedWithin })
              }
            />
          </div>
        )
      }
    >
      <QueryResult query={overall} subject="the overall swim lane" height={48}>
        {(data) => (
          <SwimLanes
            data={data}
            label="Overall scores"
            nameOf={() => 'Overall'}
            incidentsOf={incidents.overall}
            hideAxis={hasLanes}
            selection={inOverall && { ...inOverall, values: [''] }}
            onSelect={(chosen) => select(chosen && { from: chosen.from, to: chosen.to })}
          />
        )}
      </QueryResult>
      {hasSplit && (
        <QueryResult query={split} subject={`the lanes by ${fieldName}`} height={120}>
          {(data) =>
            data.lanes.length === 0 ? (
              <Nothing>No {fieldName} has anomalies here.</Nothing>
            ) : (
              <>
                <EuiSpacer size="m" />
                <SwimLanes
                  data={data}
                  label={`Scores by ${fieldName}`}
                  incidentsOf={incidents.ofLane}
                  selection={
                    cells?.field === field && cells.values
                      ? { ...cells, values: cells.values }
                      : undefined
                  }
                  onSelect={(chosen) =>
                    select(chosen && { ...chosen, field, ranked: rankedWithin })
                  }
                />
              </>
            )
          }
        </QueryResult>
      )}
      <Row style={{ marginTop: 4, minHeight: 24, justifyContent: 'space-between' }}>
        <SeverityLegend>
          <LegendItem swatch={<span style={{ width: 14, height: 3, background: colors.title }} />}>
            {incidents.label}
          </LegendItem>
        </SeverityLegend>
        <Row>
          {hasSplit && view.lanes > 10 && (
            <EuiButtonEmpty size="xs" onClick={() => onChange({ lanes: 10 })}>
              Fewer lanes
            </EuiButtonEmpty>
          )}
          {hasSplit && split.data?.has_more && view.lanes < MAX_LANES && (
            <EuiButtonEmpty
              size="xs"
              flush="right"
              onClick={() => onChange({ lanes: Math.min(view.lanes + MORE_LANES, MAX_LANES) })}
            >
              More lanes
            </EuiButtonEmpty>
          )}
        </Row>
      </Row>
    </Section>
  );
}
