import { EuiComboBox, EuiFieldText, EuiFormRow, EuiSelect } from '@elastic/eui';
import isEqual from 'lodash/isEqual';
import React from 'react';
import type { ComponentProps, ReactNode } from 'react';

interface FieldProps<Value> {
  label: string;
  value: Value;
  onChange(value: Value): void;
  helpText?: ReactNode;
  error?: string;
  placeholder?: string;
}

/** A labelled input, with its problem under it. */
export const FormRow = (props: ComponentProps<typeof EuiFormRow>) => (
  <EuiFormRow fullWidth isInvalid={!!props.error} {...props} />
);

/** An optional text: emptying the box gives undefined, so that the default applies again. */
export function TextField(props: FieldProps<string | undefined> & { isDisabled?: boolean }) {
  const { label, value, onChange, helpText, error, placeholder, isDisabled } = props;
  return (
    <FormRow {...{ label, helpText, error }}>
      <EuiFieldText
        fullWidth
        disabled={isDisabled}
        isInvalid={!!error}
        placeholder={placeholder}
        value={value ?? ''}
        onChange={(event) => onChange(event.target.value || undefined)}
      />
    </FormRow>
  );
}

/** A list of names, typed or picked from `suggestions`. */
export function NamesField(
  props: FieldProps<string[]> & { suggestions?: string[]; isDisabled?: boolean },
) {
  const { label, value, onChange, helpText, error, placeholder, suggestions, isDisabled } = props;
  const toOptions = (names: string[]) => [...new Set(names)].map((name) => ({ label: name }));
  return (
    <FormRow {...{ label, helpText, error }}>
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
    </FormRow>
  );
}

function Grid({ columns, gap, children }: { columns: string; gap: number; children: ReactNode }) {
  return (
    <div style={{ display: 'grid', gridTemplateColumns: columns, gap }}>
      {React.Children.toArray(children).map((child, position) => (
        <div key={React.isValidElement(child) ? child.key : position}>{child}</div>
      ))}
    </div>
  );
}

const columnsOf = (mode: 'auto-fill' | 'auto-fit', minWidth: number) =>
  `repeat(${mode}, minmax(min(${minWidth}px, 100%), 1fr))`;

/** Fields side by side, in as many columns as fit. */
export const FieldGrid = (props: { children: ReactNode; minWidth?: number }) => (
  <Grid columns={columnsOf('auto-fill', props.minWidth ?? 260)} gap={16}>
    {props.children}
  </Grid>
);

/** Children one below the other, or with `columnWidth` side by side as far as they fit. */
export function Stack(props: { children: ReactNode; gap?: number; columnWidth?: number }) {
  const { children, gap = 24, columnWidth } = props;
  const columns = columnWidth ? columnsOf('auto-fit', columnWidth) : 'minmax(0, 1fr)';
  return <Grid {...{ columns, gap }}>{children}</Grid>;
}

interface SelectFieldProps<Value> extends Omit<FieldProps<Value>, 'placeholder'> {
  choices: Array<{ value: Value; text: string }>;
}

/** A choice among values of any shape, compared by content. */
export function SelectField<Value>(props: SelectFieldProps<Value>) {
  const { label, value, choices, onChange, helpText, error } = props;
  const position = choices.findIndex((choice) => isEqual(choice.value, value));
  const options = choices.map(({ text }, index) => ({ value: index, text }));
  return (
    <FormRow {...{ label, helpText, error }}>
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
    </FormRow>
  );
}
