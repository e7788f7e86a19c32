import { EuiComboBox, EuiFieldText, EuiFormRow, EuiSelect } from '@elastic/eui';
import isEqual from 'lodash/isEqual';
import React from 'react';
import type { ReactNode } from 'react';

interface FieldProps<Value> {
  label: string;
  value: Value;
  onChange(value: Value): void;
  helpText?: ReactNode;
  error?: string;
  placeholder?: string;
}

/** An optional text: emptying the box gives undefined, so that the default applies again. */
export function TextField(props: FieldProps<string | undefined> & { isDisabled?: boolean }) {
  const { label, value, onChange, helpText, error, placeholder, isDisabled } = props;
  return (
    <EuiFormRow label={label} helpText={helpText} isInvalid={!!error} error={error} fullWidth>
      <EuiFieldText
        fullWidth
        disabled={isDisabled}
        isInvalid={!!error}
        placeholder={placeholder}
        value={value ?? ''}
        onChange={(event) => onChange(event.target.value || undefined)}
      />
    </EuiFormRow>
  );
}

/** A list of names, typed or picked from `suggestions`. */
export function NamesField(
  props: FieldProps<string[]> & { suggestions?: string[]; isDisabled?: boolean },
) {
  const { label, value, onChange, helpText, error, placeholder, suggestions, isDisabled } = props;
  const toOptions = (names: string[]) => [...new Set(names)].map((name) => ({ label: name }));
  return (
    <EuiFormRow label={label} helpText={helpText} isInvalid={!!error} error={error} fullWidth>
      <EuiComboBox
        fullWidth
        isCaseSensitive
        isDisabled={isDisabled}
        aria-label={label}
        isInvalid={!!error}
        placeholder={placeholder}
        noSuggestions={!suggestions?.length}
        options={toOptions(suggestions ?? [])}
        selectedOptions={toOptions(value)}
        onChange={(options) => onChange(options.map((option) => option.label))}
        onCreateOption={(name) => onChange([...new Set([...value, name.trim()])])}
      />
    </EuiFormRow>
  );
}

/** Fields side by side, in as many columns as fit. */
export function FieldGrid({
  children,
  minWidth = 260,
}: {
  children: ReactNode;
  minWidth?: number;
}) {
  const columns = `repeat(auto-fill, minmax(min(${minWidth}px, 100%), 1fr))`;
  return (
    <div style={{ display: 'grid', gridTemplateColumns: columns, gap: 16 }}>
      {React.Children.toArray(children).map((child, position) => (
        <div key={React.isValidElement(child) ? child.key : position}>{child}</div>
      ))}
    </div>
  );
}

interface SelectFieldProps<Value> extends Omit<FieldProps<Value>, 'placeholder'> {
  choices: Array<{ value: Value; text: string }>;
}

/** A choice among values of any shape, compared by content. */
export function SelectField<Value>({
  label,
  value,
  choices,
  onChange,
  helpText,
  error,
}: SelectFieldProps<Value>) {
  const position = choices.findIndex((choice) => isEqual(choice.value, value));
  const options = choices.map(({ text }, index) => ({ value: index, text }));
  return (
    <EuiFormRow label={label} helpText={helpText} isInvalid={!!error} error={error} fullWidth>
      <EuiSelect
        fullWidth
        isInvalid={!!error}
        options={
          position < 0 ? [{ value: position, text: '', disabled: true }, ...options] : options
        }
        value={position}
        onChange={(event) => {
          const choice = choices[Number(event.target.value)];
          if (choice) onChange(choice.value);
        }}
      />
    </EuiFormRow>
  );
}
