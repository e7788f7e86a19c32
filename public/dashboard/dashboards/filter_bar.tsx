import { EuiButton, EuiButtonEmpty, EuiFlexGroup, EuiPopover, EuiSpacer } from '@elastic/eui';
import isEqual from 'lodash/isEqual';
import uniqWith from 'lodash/uniqWith';
import React, { useState } from 'react';
import type { Filter, Panel } from '../../../common/dashboard/saved_items';
import { useEntityValues } from '../../anomaly';
import { SelectField } from '../../components/form_fields';
import { ICON } from '../../components/icons';
import { useRollupSearch } from '../charts/use_rollup_search';
import { FilterBadges } from '../panels/filter_badges';
import { entityFieldsOf, filterFieldsOf, findChart, jobsOf } from '../panels/panel_sources';
import type { Catalog } from '../panels/panel_sources';
import { ValuePicker } from '../panels/value_picker';

const OPERATORS = [
  { value: false, text: 'is' },
  { value: true, text: 'is not' },
];

interface FilterBarProps {
  catalog: Catalog;
  panels: Panel[];
  filters: Filter[];
  onChange(filters: Filter[]): void;
}

/** Values of a field, from the first panel that has it. */
function useSuggestions({ catalog, panels }: FilterBarProps, field: string): string[] {
  const content = panels.find((panel) =>
    filterFieldsOf(catalog, panel.content).includes(field),
  )?.content;
  const job_id =
    content && jobsOf(catalog, content).find((job) => entityFieldsOf(job).includes(field))?.job_id;
  const rolled = useRollupSearch<{
    values: { buckets: Array<{ key: unknown; key_as_string?: string }> };
  }>(content && findChart(catalog, content)?.source, {
    size: 0,
    aggs: { values: { terms: { field, size: 100 } } },
  });
  const anomalous = useEntityValues(job_id ? { job_id, field } : undefined);
  if (job_id) return anomalous.data?.map(({ value }) => value) ?? [];
  return (
    rolled.data?.aggregations?.values.buckets.map((bucket) =>
      String(bucket.key_as_string ?? bucket.key),
    ) ?? []
  );
}

function FilterForm(props: FilterBarProps & { fields: string[]; onAdd(filter: Filter): void }) {
  const { fields, onAdd } = props;
  const [field, setField] = useState(fields[0] ?? '');
  const [exclude, setExclude] = useState(false);
  const [value, setValue] = useState<string>();
  return (
    <div style={{ width: 320 }}>
      <SelectField
        label="Field"
        choices={fields.map((name) => ({ value: name, text: name }))}
        value={field}
        onChange={(name) => {
          setField(name);
          setValue(undefined);
        }}
      />
      <SelectField label="Operator" choices={OPERATORS} value={exclude} onChange={setExclude} />
      <ValuePicker
        label="Value"
        suggestions={useSuggestions(props, field)}
        value={value}
        onChange={setValue}
      />
      <EuiSpacer size="m" />
      <EuiButton
        fill
        size="s"
        isDisabled={value === undefined}
        onClick={() => onAdd({ field, value: value ?? '', ...(exclude && { exclude }) })}
      >
        Apply filter
      </EuiButton>
    </div>
  );
}

export function FilterBar(props: FilterBarProps) {
  const { catalog, panels, filters, onChange } = props;
  const [isOpen, setOpen] = useState(false);
  const fields = [
    ...new Set(panels.flatMap(({ content }) => filterFieldsOf(catalog, content))),
  ].sort();
  function add(filter: Filter) {
    setOpen(false);
    onChange(uniqWith([...filters, filter], isEqual));
  }
  return (
    <EuiFlexGroup gutterSize="s" alignItems="center" responsive={false} wrap>
      <EuiPopover
        isOpen={isOpen}
        closePopover={() => setOpen(false)}
        anchorPosition="downLeft"
        aria-label="New filter"
        button={
          <EuiButtonEmpty
            flush="left"
            iconType={ICON.filter}
            isDisabled={fields.length === 0}
            onClick={() => setOpen(!isOpen)}
          >
            Add filter
          </EuiButtonEmpty>
        }
      >
        <FilterForm {...props} fields={fields} onAdd={add} />
      </EuiPopover>
      <FilterBadges filters={filters} onChange={onChange} />
    </EuiFlexGroup>
  );
}
