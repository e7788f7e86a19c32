import { EuiFieldText, EuiFlexGroup, EuiFormRow, EuiSelect, EuiSpacer } from '@elastic/eui';
import cronstrue from 'cronstrue';
import React, { useState } from 'react';
import { findCronProblem, nextRuns } from '../../common/cron';
import { useHost } from '../host';
import { formatTime } from './format';
import { DEFAULT_SCHEDULE, LAST_SURE_DAY, MINUTE_STEPS } from './schedule_editor_choices';
import { toCron, toPlain } from './schedule_editor_choices';
import type { PlainSchedule } from './schedule_editor_choices';
import { SmallNote } from './text';

const RUNS_SHOWN = 3;
const WEEKDAYS = ['Sunday', 'Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday'];

const FREQUENCIES = [
  { value: 'minutes', text: 'Every few minutes' },
  { value: 'hour', text: 'Every hour' },
  { value: 'day', text: 'Every day' },
  { value: 'week', text: 'Every week' },
  { value: 'month', text: 'Every month' },
  { value: 'cron', text: 'Cron expression' },
];

const numbered = (from: number, count: number, text: (value: number) => string) =>
  Array.from({ length: count }, (_, i) => ({ value: from + i, text: text(from + i) }));
const twoDigits = (value: number) => String(value).padStart(2, '0');

const PARTS = {
  step: { label: 'Minutes apart', options: MINUTE_STEPS.map((value) => ({ value, text: value })) },
  weekday: { label: 'Day of the week', options: numbered(1, 7, (day) => WEEKDAYS[day - 1] ?? '') },
  day: { label: 'Day of the month', options: numbered(1, LAST_SURE_DAY, String) },
  hour: { label: 'Hour (UTC)', options: numbered(0, 24, twoDigits) },
  minute: { label: 'Minute', options: numbered(0, 60, twoDigits) },
};

const PARTS_OF: Record<PlainSchedule['every'], Array<keyof typeof PARTS>> = {
  minutes: ['step'],
  hour: ['minute'],
  day: ['hour', 'minute'],
  week: ['weekday', 'hour', 'minute'],
  month: ['day', 'hour', 'minute'],
};

/** A Quartz expression in words, or itself where no words are known for it. */
export function describeCron(cron: string): string {
  try {
    return cronstrue.toString(cron, { dayOfWeekStartIndexZero: false, use24HourTimeFormat: true });
  } catch {
    return cron;
  }
}

function NextRuns({ cron }: { cron: string }) {
  const { timeZone } = useHost();
  const runs = nextRuns(cron, Date.now(), RUNS_SHOWN);
  return (
    <SmallNote>
      Next runs ({timeZone}):{' '}
      {runs.map((run) => formatTime(run, timeZone, 'ccc d LLL yyyy, HH:mm:ss')).join(' · ')}
    </SmallNote>
  );
}

interface ScheduleEditorProps {
  /** A Quartz cron expression. What is shown is always read from it. */
  value: string;
  onChange(value: string): void;
}

export function ScheduleEditor({ value, onChange }: ScheduleEditorProps) {
  const [wantsCron, setWantsCron] = useState(() => !toPlain(value));
  const plain = wantsCron ? undefined : toPlain(value);
  const problem = findCronProblem(value);

  function chooseFrequency(every: string) {
    setWantsCron(every === 'cron');
    if (every === 'cron') return;
    onChange(toCron({ ...(toPlain(value) ?? DEFAULT_SCHEDULE), every } as PlainSchedule));
  }

  const parts = (schedule: PlainSchedule) =>
    PARTS_OF[schedule.every].map((part) => (
      <div key={part} style={{ width: part === 'hour' || part === 'minute' ? 100 : 150 }}>
        <EuiFormRow label={PARTS[part].label}>
          <EuiSelect
            aria-label={PARTS[part].label}
            options={PARTS[part].options}
            value={schedule[part]}
            onChange={({ target }) =>
              onChange(toCron({ ...schedule, [part]: Number(target.value) }))
            }
          />
        </EuiFormRow>
      </div>
    ));
  const expression = (
    <div style={{ flex: '1 1 260px', maxWidth: 400 }}>
      <EuiFormRow
        label="Cron expression (UTC)"
        isInvalid={!!problem}
        error={problem}
        helpText={!problem && describeCron(value)}
      >
        <EuiFieldText
          aria-label="Cron expression (UTC)"
          spellCheck={false}
          isInvalid={!!problem}
          value={value}
          onChange={({ target }) => onChange(target.value)}
        />
      </EuiFormRow>
    </div>
  );
  return (
    <div>
      <EuiFlexGroup gutterSize="m" wrap responsive={false}>
        <div style={{ width: 200 }}>
          <EuiFormRow label="Schedule">
            <EuiSelect
              aria-label="Schedule"
              options={FREQUENCIES}
              value={plain?.every ?? 'cron'}
              onChange={({ target }) => chooseFrequency(target.value)}
            />
          </EuiFormRow>
        </div>
        {plain ? parts(plain) : expression}
      </EuiFlexGroup>
      <EuiSpacer size="s" />
      {!problem && <NextRuns cron={value} />}
    </div>
  );
}
