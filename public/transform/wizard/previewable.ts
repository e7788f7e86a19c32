import { problemAt } from '../../components/problems';
import { problemsOf } from '../form/draft';
import type { Draft } from '../form/draft';
import { freeName, namesIn } from './entries';

/**
 * The part of a draft that can be previewed, if any. Groups are shown with a count of their
 * documents until there is an aggregation.
 */
export function previewable(draft: Draft): object | undefined {
  const { source, pivot, latest, dest, sync, retention_policy, settings } = draft;
  const lacksAggregations = pivot && Object.keys(pivot.aggregations).length === 0;
  const counted = lacksAggregations
    ? {
        ...pivot,
        aggregations: { [freeName('count', namesIn(pivot))]: { filter: { match_all: {} } } },
      }
    : pivot;
  const problems = problemsOf({ ...draft, pivot: counted });
  const isSound = (name: string) => !problemAt(problems, name);
  if (!['source', 'pivot', 'latest'].every(isSound) || Boolean(pivot) === Boolean(latest))
    return undefined;
  const sound = Object.entries({ sync, retention_policy, settings }).filter(([name]) =>
    isSound(name),
  );
  const piped = dest?.pipeline && { dest: { index: 'transform-preview', pipeline: dest.pipeline } };
  return { source, pivot: counted, latest, ...Object.fromEntries(sound), ...piped };
}
