import { EuiComboBox } from '@elastic/eui';
import React from 'react';
import type { ReactNode } from 'react';
import { hasType } from '../../common/sources';
import type { SourceField } from '../../common/sources';
import { FormRow } from './form_fields';
import { SmallNote } from './text';

interface PickerProps<Value> {
  label: string;
  /** Undefined while they load. */
  fields: SourceField[] | undefined;
  /** Offers only aggregatable fields of these types. Default: every aggregatable field. */
  types?: string[];
  /** Offers fields that cannot be aggregated too, such as text. */
  allowText?: boolean;
  value: Value;
  onChange(value: Value): void;
  helpText?: ReactNode;
  error?: string;
  placeholder?: string;
  compressed?: boolean;
}

function Picker(props: PickerProps<string[]> & { single?: boolean }) {
  const { label, fields, types, allowText, value, onChange, helpText, error, single } = props;
  const offered = (fields ?? []).filter(
    (field) => (allowText || field.aggregatable) && (!types || hasType(field, types)),
  );
  return (
    <FormRow {...{ label, helpText, error }}>
      <EuiComboBox<string>
        fullWidth
        aria-label={label}
        compressed={props.compressed}
        placeholder={props.placeholder}
        isCaseSensitive={false}
        isInvalid={!!error}
        singleSelection={single ? { asPlainText: true } : false}
        options={offered.map(({ name, types: own }) => ({ label: name, value: own.join(', ') }))}
        selectedOptions={value.map((name) => ({ label: name }))}
        onChange={(options) => onChange(options.map((option) => option.label))}
        renderOption={(option) => (
          <span style={{ display: 'flex', justifyContent: 'space-between', gap: 8 }}>
            <span className="eui-textTruncate">{option.label}</span>
            <SmallNote>{option.value}</SmallNote>
          </span>
        )}
      />
    </FormRow>
  );
}

export const FieldsPicker = (props: PickerProps<string[]>) => <Picker {...props} />;

export const FieldPicker = ({ value, onChange, ...props }: PickerProps<string | undefined>) => (
  <Picker {...props} single value={value ? [value] : []} onChange={([name]) => onChange(name)} />
);
