import uniqBy from 'lodash/uniqBy';
import React from 'react';
import type { Axis, Visualization } from '../../../common/dashboard/saved_items';
import { SelectField } from '../../components/form_fields';
import { formatNumber } from '../../components/format';
import { chosenInterval, offeredAxes, offeredSplits } from '../charts/answerable';
import type { ChartFormProps } from './measures_form';

const SIZES = [3, 5, 10, 20, 50, 100];

export const hasAxis = (type: Visualization['type']) => type !== 'gauge' && type !== 'metric';

function nameOf(axis: Axis | undefined): string {
  if (!axis) return 'None';
  if (axis.kind === 'time') return 'Time';
  return `${axis.kind === 'terms' ? 'Top values' : 'Ranges'} of ${axis.field}`;
}

const intervalText = (axis: Axis) =>
  axis.kind === 'histogram'
    ? formatNumber(axis.interval)
    : (chosenInterval(axis)?.text ?? 'Automatic');

const sizeChoices = <Terms extends { size: number }>(terms: Terms) =>
  SIZES.map((size) => ({ value: { ...terms, size }, text: String(size) }));

function AxisFields({ chart, jobs, onChange }: ChartFormProps) {
  const { axis, type } = chart;
  const offered = offeredAxes(jobs, chart);
  const kinds = uniqBy([...offered, ...(type === 'table' ? [undefined] : [])], nameOf);
  const variants = offered.filter((other) => nameOf(other) === nameOf(axis));
  const set = (next: Axis | undefined) => onChange({ axis: next });
  return (
    <>
      <SelectField
        label={type === 'table' ? 'Rows' : 'Horizontal axis'}
        choices={kinds.map((kind) => ({ value: nameOf(kind), text: nameOf(kind) }))}
        value={nameOf(axis)}
        onChange={(name) => set(kinds.find((kind) => nameOf(kind) === name))}
      />
      {axis?.kind === 'terms' && (
        <SelectField
          label="Number of values"
          choices={sizeChoices(axis)}
          value={axis}
          onChange={set}
        />
      )}
      {axis && axis.kind !== 'terms' && (
        <SelectField
          label="Interval"
          helpText="Only whole multiples of what was rolled up."
          choices={variants.map((value) => ({ value, text: intervalText(value) }))}
          value={axis}
          onChange={set}
        />
      )}
    </>
  );
}

/** How a chart divides the data. Only what the rollup can answer is on offer. */
export function BucketsForm(props: ChartFormProps) {
  const { chart, jobs, onChange } = props;
  const { split } = chart;
  const splits = offeredSplits(jobs, chart);
  return (
    <>
      {hasAxis(chart.type) && <AxisFields {...props} />}
      <SelectField
        label="Split by"
        choices={[
          { value: undefined, text: 'None' },
          ...splits.map(({ field }) => ({ value: field, text: field })),
        ]}
        value={split?.field}
        onChange={(name) => onChange({ split: splits.find(({ field }) => field === name) })}
      />
      {split && (
        <SelectField
          label="Number of series"
          choices={sizeChoices(split)}
          value={split}
          onChange={(next) => onChange({ split: next })}
        />
      )}
    </>
  );
}
