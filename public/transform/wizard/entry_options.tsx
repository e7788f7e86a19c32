import { EuiSwitch } from '@elastic/eui';
import React from 'react';
import { tryParseDuration } from '../../../common/duration';
import { isJsonObject } from '../../../common/json';
import type { JsonObject } from '../../../common/json';
import { isTimeZone } from '../../../common/schema';
import { isCalendarInterval } from '../../../common/transform/group_by';
import { SmallNote } from '../../components/text';
import { SettledText } from './settled_text';
import { pathsFor, unknownVariable, variablesFor } from './variables';
import type { Variables } from './variables';

/** An option that has a box of its own. The others are edited as JSON. */
interface Option {
  label: string;
  isWide?: boolean;
  /** Undefined if the entry has no such option, or has it in a form that a box cannot show. */
  read(options: JsonObject): string | undefined;
  check?(text: string): string | undefined;
  write(text: string, options: JsonObject): JsonObject;
}

const positive = (label: string, key: string, fallback = ''): Option => ({
  label,
  read: (options) => String(options[key] ?? fallback),
  check: (text) => (text.trim() !== '' && Number(text) >= 0 ? undefined : 'Give a number.'),
  write: (text) => ({ [key]: Number(text) }),
});

const isOneLine = (value: unknown): value is string =>
  typeof value === 'string' && !value.includes('\n');

const SCRIPT: Option = {
  label: 'Script',
  isWide: true,
  read: ({ script }) => [isJsonObject(script) ? script.source : script].find(isOneLine),
  write: (source, { script }) => ({
    script: isJsonObject(script) ? { ...script, source } : source,
  }),
};

/** A script that reads other aggregations, whose `buckets_path` follows from what it names. */
const formula = (options: JsonObject, variables: Variables): Option => ({
  ...SCRIPT,
  check(text) {
    const unknown = unknownVariable(text, options, variables);
    return unknown && `There is no params.${unknown}. Add it as an aggregation first.`;
  },
  write: (text) => ({ ...SCRIPT.write(text, options), buckets_path: pathsFor(text, variables) }),
});

const GROUP_OPTIONS = new Map<string, Option[]>([
  ['histogram', [positive('Interval', 'interval')]],
  ['geotile_grid', [positive('Zoom', 'precision', '7')]],
  [
    'date_histogram',
    [
      {
        label: 'Interval',
        read: (options) => String(options.calendar_interval ?? options.fixed_interval ?? ''),
        check: (text) =>
          isCalendarInterval(text) || tryParseDuration(text)
            ? undefined
            : 'Such as 15m, 1h, 1d, 1w or 1M.',
        write: (text) => ({
          calendar_interval: isCalendarInterval(text) ? text : undefined,
          fixed_interval: isCalendarInterval(text) ? undefined : text,
        }),
      },
      {
        label: 'Zone',
        read: ({ time_zone = 'UTC' }) => String(time_zone),
        check: (text) => (isTimeZone(text) ? undefined : 'Such as UTC or Europe/Berlin.'),
        write: (time_zone) => ({ time_zone }),
      },
    ],
  ],
]);

const AGGREGATION_OPTIONS = new Map<string, Option[]>([
  ['terms', [positive('Top', 'size', '10')]],
  [
    'percentiles',
    [
      {
        label: 'Percents',
        read: ({ percents = [] }) => [percents].flat().join(', '),
        check: (text) =>
          text.split(',').every((part) => part.trim() && Number(part) >= 0 && Number(part) <= 100)
            ? undefined
            : 'Numbers from 0 to 100, with commas between.',
        write: (text) => ({ percents: text.split(',').map(Number) }),
      },
    ],
  ],
  [
    'filter',
    [
      {
        label: 'Lucene query',
        isWide: true,
        read: ({ query_string }) =>
          [isJsonObject(query_string) && query_string.query].find(isOneLine),
        write: (query, { query_string }) => ({
          query_string: { ...(query_string as object), query },
        }),
      },
    ],
  ],
]);

function hintFor(type: string, variables: Variables | undefined): string | undefined {
  if (type === 'scripted_metric') return 'Its scripts are edited as JSON.';
  return variables && `Can read ${[...variables.keys()].map((it) => `params.${it}`).join(', ')}`;
}

interface EntryOptionsProps {
  name: string;
  isGroup: boolean;
  type: string;
  options: JsonObject;
  /** What the other aggregations offer to a formula. */
  offered: Variables;
  onChange(change: JsonObject): void;
}

export function EntryOptions(props: EntryOptionsProps) {
  const { name, isGroup, type, options, offered, onChange } = props;
  const variables = isJsonObject(options.buckets_path) ? variablesFor(options, offered) : undefined;
  const boxes = [
    ...((isGroup ? GROUP_OPTIONS : AGGREGATION_OPTIONS).get(type) ?? []),
    variables ? formula(options, variables) : SCRIPT,
  ].flatMap((option) => {
    const value = option.read(options);
    return value === undefined ? [] : [{ ...option, value }];
  });
  const hint = hintFor(type, variables);
  if (boxes.length === 0 && !isGroup && !hint) return null;
  return (
    <div style={{ display: 'flex', flexWrap: 'wrap', alignItems: 'center', gap: 8, marginTop: 8 }}>
      {boxes.map(({ label, isWide, value, check, write }) => (
        <div key={label} style={{ flex: isWide ? '1 1 100%' : '0 1 190px' }}>
          <SettledText
            label={`${label} of ${name}`}
            prefix={label}
            value={value}
            check={check}
            onChange={(text) => onChange(write(text, options))}
          />
        </div>
      ))}
      {hint && <SmallNote>{hint}</SmallNote>}
      {isGroup && (
        <EuiSwitch
          compressed
          label="Keep documents without a value"
          checked={options.missing_bucket === true}
          onChange={({ target }) => onChange({ missing_bucket: target.checked || undefined })}
        />
      )}
    </div>
  );
}
