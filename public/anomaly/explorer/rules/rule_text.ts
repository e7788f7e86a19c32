import type { DetectionRule } from '../../../../common/anomaly/job_config';
import { SECOND } from '../../../../common/duration';
import { humanize } from '../../../components/format';
import { formatMoment } from '../../../components/time_labels';

export const SUBJECTS = {
  actual: 'actual',
  typical: 'typical',
  diff_from_typical: 'difference from typical',
  time: 'time',
};

const FOR_VALUES = { lt: 'is below', lte: 'is at most', gt: 'is above', gte: 'is at least' };
const FOR_TIME = { lt: 'is before', lte: 'is not after', gt: 'is after', gte: 'is not before' };

export const operatorsFor = (subject: keyof typeof SUBJECTS) =>
  subject === 'time' ? FOR_TIME : FOR_VALUES;

export const MEMBERSHIPS = { include: 'is in', exclude: 'is not in' };

export const ACTIONS = {
  skip_result: 'Hide the anomaly',
  skip_model_update: 'Do not learn from the value',
};

export const toOptions = (texts: Record<string, string>) =>
  Object.entries(texts).map(([value, text]) => ({ value, text }));

/** Newer clusters have actions, such as `force_time_shift`, that the form would lose. */
export const isEditable = ({ actions }: DetectionRule) =>
  actions.every((action) => action in ACTIONS);

export function describeRule(
  { actions, conditions = [], scope = {} }: DetectionRule,
  zone: string,
) {
  const tests = [
    ...conditions.map(({ applies_to, operator, value }) => {
      const limit = applies_to === 'time' ? formatMoment(value * SECOND, zone) : value;
      return `${SUBJECTS[applies_to]} ${operatorsFor(applies_to)[operator]} ${limit}`;
    }),
    ...Object.entries(scope).map(
      ([field, { filter_id, filter_type }]) => `${field} ${MEMBERSHIPS[filter_type]} ${filter_id}`,
    ),
  ];
  const doing = actions
    .map((action) => (action in ACTIONS ? ACTIONS[action] : humanize(action)))
    .map((text, at) => (at > 0 ? text.toLowerCase() : text));
  return `${doing.join(' and ')} when ${tests.join(' and ')}`;
}
