import React from 'react';
import type { ReactNode } from 'react';
import type { RollupPattern, Saved, Visualization } from '../../common/dashboard/saved_items';
import { timeFieldOf } from '../../common/rollup/job_config';
import type { RollupIndex } from '../../common/rollup/types';
import { QueryResult } from '../components/query_result';
import type { TimeBounds } from '../components/time_range';
import { useRollupIndices, useSavedItems } from './saved_hooks';

/** A pattern with the jobs whose rows its index holds today. */
export interface RollupSource extends RollupPattern {
  id: string;
  jobs: RollupIndex['jobs'];
}

export interface Library {
  sources: RollupSource[];
  visualizations: Array<Saved<Visualization>>;
}

export function toSource(
  { id, content }: Saved<RollupPattern>,
  indices: RollupIndex[],
): RollupSource {
  const jobs = indices.find(({ index }) => index === content.rollup_index)?.jobs ?? [];
  return {
    ...content,
    id,
    jobs: jobs.filter(({ config }) => timeFieldOf(config) === content.time_field),
  };
}

/** The span of some stretches of time, or undefined if there are none. */
export const spanOf = (stretches: TimeBounds[]): TimeBounds | undefined =>
  stretches.length === 0
    ? undefined
    : {
        from: Math.min(...stretches.map(({ from }) => from)),
        to: Math.max(...stretches.map(({ to }) => to)),
      };

/** The time that a source has data for. Raw indices may reach up to `now`. */
export const extentOf = ({ jobs, raw_indices }: RollupSource, now: number) =>
  spanOf(
    jobs.flatMap(({ rolled }) =>
      rolled
        ? [
            {
              from: rolled.from,
              to: raw_indices.length > 0 ? Math.max(now, rolled.until) : rolled.until,
            },
          ]
        : [],
    ),
  );

/** Loads what charts are made from, then renders its children. */
export function WithLibrary({ children }: { children(library: Library): ReactNode }) {
  const patterns = useSavedItems('patterns');
  const charts = useSavedItems('visualizations');
  const indices = useRollupIndices();
  return (
    <QueryResult query={patterns} subject="the rollup index patterns">
      {(saved) => (
        <QueryResult query={indices} subject="the rollup indices">
          {(found) => (
            <QueryResult query={charts} subject="the visualizations">
              {(visualizations) =>
                children({
                  visualizations,
                  sources: saved.map((pattern) => toSource(pattern, found)),
                })
              }
            </QueryResult>
          )}
        </QueryResult>
      )}
    </QueryResult>
  );
}
