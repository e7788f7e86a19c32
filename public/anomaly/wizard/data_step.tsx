import { EuiButtonEmpty, EuiFlexGroup, EuiFlexItem, EuiSpacer, EuiText } from '@elastic/eui';
import isEqual from 'lodash/isEqual';
import React from 'react';
import { DATE_TYPES } from '../../../common/sources';
import { FieldPicker } from '../../components/field_picker';
import { QueryBar } from '../../components/query_bar';
import { ErrorCallout } from '../../components/query_result';
import { SourcePicker } from '../../components/source_picker';
import { TimeRangePicker, toTimeRange } from '../../components/time_range';
import type { DataViewSummary } from '../../ports';
import { OPTIONS } from '../jobs/option_specs';
import { withOption } from '../jobs/options';
import { indicesOf } from './draft';
import { OptionGroup } from './option_group';
import type { StepProps } from './option_group';
import { SourceChart } from './source_chart';
import { isAdvanced } from './wizard_kinds';

export interface TypedQuery {
  text: string;
  query?: object;
}

interface DataStepProps extends StepProps {
  /** What was typed in the bar, which cannot be recovered from the query it became. */
  typedQuery: TypedQuery;
  onTypedQuery(typed: TypedQuery): void;
}

function QueryInput({ wizard, typedQuery, onTypedQuery }: DataStepProps) {
  const { query } = wizard.edited.datafeed_config ?? {};
  const isTyped = isEqual(query, typedQuery.query);
  const isForeign = !isTyped && query !== undefined && !('match_all' in query);
  return (
    <>
      <QueryBar
        value={isTyped ? typedQuery.text : ''}
        onSubmit={(text, parsed) => {
          onTypedQuery({ text, query: parsed });
          wizard.setEdited(withOption(wizard.edited, 'datafeed_config.query', parsed));
        }}
      />
      {isForeign && (
        <EuiText size="xs" color="subdued">
          The job has a query in its JSON. One typed here replaces it.
        </EuiText>
      )}
    </>
  );
}

export function DataStep(props: DataStepProps) {
  const { wizard } = props;
  const { edited, setEdited, fields, timeField, range, extent, bounds } = wizard;
  const shownRange = range ?? (extent && toTimeRange(extent));
  const error = fields.error ?? wizard.extentQuery.error;

  function chooseSource(indices: string[], view?: DataViewSummary) {
    const draft = withOption(edited, 'datafeed_config.indices', indices);
    if (!view && indices.length > 0) return setEdited(draft);
    const timed = withOption(draft, 'data_description.time_field', view?.timeFieldName);
    const runtimeFields = view?.runtimeMappings ?? edited.datafeed_config?.runtime_mappings;
    setEdited(withOption(timed, 'datafeed_config.runtime_mappings', runtimeFields));
  }

  return (
    <>
      <EuiFlexGroup gutterSize="m">
        <EuiFlexItem grow={2}>
          <SourcePicker value={indicesOf(edited)} onChange={chooseSource} />
        </EuiFlexItem>
        <EuiFlexItem>
          <FieldPicker
            label="Time field"
            fields={fields.data}
            types={DATE_TYPES}
            value={timeField}
            onChange={(name) => setEdited(withOption(edited, 'data_description.time_field', name))}
          />
        </EuiFlexItem>
      </EuiFlexGroup>
      <EuiSpacer size="m" />
      <EuiFlexGroup gutterSize="m" alignItems="flexStart">
        <EuiFlexItem>
          <QueryInput {...props} />
        </EuiFlexItem>
        {shownRange && (
          <EuiFlexItem grow={false}>
            <TimeRangePicker value={shownRange} onChange={wizard.setRange} />
          </EuiFlexItem>
        )}
        {range && (
          <EuiButtonEmpty onClick={() => wizard.setRange(undefined)}>Use all data</EuiButtonEmpty>
        )}
      </EuiFlexGroup>
      <EuiSpacer size="m" />
      {error ? <ErrorCallout title="Could not read the source" error={error} /> : null}
      {timeField && bounds && <SourceChart draft={edited} timeField={timeField} bounds={bounds} />}
      {isAdvanced(wizard.kind) && (
        <>
          <EuiSpacer />
          <OptionGroup
            {...props}
            specs={[OPTIONS.query, OPTIONS.runtimeFields, OPTIONS.scriptFields]}
          />
        </>
      )}
    </>
  );
}
