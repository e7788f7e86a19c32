import { EuiSelect, EuiSwitch } from '@elastic/eui';
import React from 'react';
import type { Problem } from '../../../common/errors';
import { isJsonObject } from '../../../common/json';
import { FormRow, NamesField, TextField } from '../../components/form_fields';
import { JsonEditor, orNothing } from '../../components/json_editor';
import { problemAt } from '../../components/problems';
import { useJobNames } from './hooks';
import { optionAt, withOption } from './options';

export interface OptionSpec {
  path: string;
  label: string;
  kind?: 'text' | 'number' | 'switch' | 'list' | 'groups' | 'json' | readonly string[];
  help?: string;
  /** What applies while the option is not set. */
  fallback?: string;
}

interface OptionFieldProps<Config> {
  spec: OptionSpec;
  config: Config;
  onChange(config: Config): void;
  problems?: Problem[];
}

/** A switch has no label above it, as the inputs beside it have. */
const LEVEL_WITH_INPUTS = { height: '100%', justifyContent: 'center' };

/** Text that is not a whole number stays text, so that validation can name it. */
const toNumber = (text?: string) =>
  text !== undefined && /^-?\d+$/.test(text) ? Number(text) : text;

/** The input for one option of a job, found by its path. Everything else in the job is kept. */
export function OptionField<Config extends object>(props: OptionFieldProps<Config>) {
  const { path, label, kind = 'text', help, fallback } = props.spec;
  const { groups } = useJobNames();
  const value = optionAt(props.config, path);
  const set = (next: unknown) => props.onChange(withOption(props.config, path, next));
  const look = { label, helpText: help, error: problemAt(props.problems, path) };

  if (kind === 'text' || kind === 'number') {
    return (
      <TextField
        {...look}
        placeholder={fallback}
        value={value == null ? undefined : String(value)}
        onChange={(text) => set(kind === 'number' ? toNumber(text) : text)}
      />
    );
  }
  if (kind === 'list' || kind === 'groups') {
    return (
      <NamesField
        {...look}
        suggestions={kind === 'groups' ? groups : undefined}
        value={Array.isArray(value) ? value.map(String) : []}
        onChange={(names) => set(names.length > 0 ? names : undefined)}
      />
    );
  }
  if (kind === 'json') {
    return (
      <JsonEditor
        label={label}
        helpText={help}
        rows={7}
        value={isJsonObject(value) ? value : {}}
        onChange={(json) => set(orNothing(json))}
      />
    );
  }
  if (kind === 'switch') {
    const isOn = Boolean(value ?? fallback === 'on');
    return (
      <FormRow style={LEVEL_WITH_INPUTS} helpText={help} error={look.error}>
        <EuiSwitch label={label} checked={isOn} onChange={() => set(!isOn)} />
      </FormRow>
    );
  }
  return (
    <FormRow {...look}>
      <EuiSelect
        fullWidth
        options={kind.map((choice) => ({ value: choice, text: choice }))}
        value={String(value ?? fallback)}
        onChange={(event) => set(event.target.value)}
      />
    </FormRow>
  );
}
