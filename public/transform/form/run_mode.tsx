import { EuiSwitch } from '@elastic/eui';
import React from 'react';
import { DATE_TYPES } from '../../../common/sources';
import { DEFAULT_DELAY, DEFAULT_FREQUENCY } from '../../../common/transform/config';
import { useFields } from '../../api/cluster_hooks';
import { useDateFields } from '../../api/use_source_profile';
import { ChoiceCards } from '../../components/choice_cards';
import { FieldPicker } from '../../components/field_picker';
import { FieldGrid, Stack, TextField } from '../../components/form_fields';
import { problemAt } from '../../components/problems';
import { ScheduleEditor } from '../../components/schedule_editor';
import type { Draft, DraftProps } from './draft';

export type Mode = 'batch' | 'scheduled' | 'continuous';

const NIGHTLY = '0 0 3 * * ?';
const MODES: Array<{ value: Mode; title: string; text: string }> = [
  { value: 'batch', title: 'Batch', text: 'Runs once over the data that is there now.' },
  { value: 'scheduled', title: 'Scheduled', text: 'Runs the whole batch again at set times.' },
  {
    value: 'continuous',
    title: 'Continuous',
    text: 'Recomputes the entities that new documents touch.',
  },
];

export function modeOf({ sync, schedule }: { sync?: unknown; schedule?: unknown }): Mode {
  if (sync) return 'continuous';
  return schedule ? 'scheduled' : 'batch';
}

interface RunModeProps extends DraftProps {
  /** Default: all. */
  modes?: Mode[];
  canReconcile?: boolean;
}

function Continuous({ draft, onChange, problems, canReconcile = true }: RunModeProps) {
  const fields = useFields(draft.source.index, draft.source.runtime_mappings).data;
  const { sync, reconcile } = draft;
  const setTime = (change: object) =>
    onChange({ sync: { ...sync, time: { ...sync?.time, ...change } } });
  return (
    <Stack gap={16}>
      <FieldGrid minWidth={240}>
        <FieldPicker
          label="Time field"
          fields={fields}
          types={DATE_TYPES}
          value={sync?.time.field}
          onChange={(field) => setTime({ field })}
          error={problemAt(problems, 'sync.time.field')}
          helpText="Tells new documents from old. The time of ingest works best."
        />
        <TextField
          label="Delay"
          placeholder={DEFAULT_DELAY}
          value={sync?.time.delay}
          onChange={(delay) => setTime({ delay })}
          error={problemAt(problems, 'sync.time.delay')}
          helpText="How long documents take to become searchable."
        />
        <TextField
          label="Check every"
          placeholder={DEFAULT_FREQUENCY}
          value={draft.frequency}
          onChange={(frequency) => onChange({ frequency })}
          error={problemAt(problems, 'frequency')}
          helpText="From 1s to 1h."
        />
      </FieldGrid>
      {canReconcile && (
        <EuiSwitch
          label="Repair on a schedule, to follow documents that are changed or deleted"
          checked={reconcile !== undefined}
          onChange={({ target }) =>
            onChange({ reconcile: target.checked ? { cron: NIGHTLY } : undefined })
          }
        />
      )}
      {reconcile && (
        <ScheduleEditor
          value={reconcile.cron}
          onChange={(cron) => onChange({ reconcile: { ...reconcile, cron } })}
        />
      )}
    </Stack>
  );
}

export function RunMode(props: RunModeProps) {
  const { draft, onChange, modes } = props;
  const { source, schedule } = draft;
  const { dates } = useDateFields(source.index, source.runtime_mappings);

  function choose(mode: Mode) {
    const field = dates.find((name) => /ingest/i.test(name)) ?? dates[0];
    const change: Partial<Draft> = {
      schedule: mode === 'scheduled' ? { cron: NIGHTLY } : undefined,
      sync: mode === 'continuous' ? { time: { field } } : undefined,
    };
    onChange(
      mode === 'continuous' ? change : { ...change, reconcile: undefined, frequency: undefined },
    );
  }

  const choices = MODES.filter(({ value }) => modes?.includes(value) ?? true);
  return (
    <Stack gap={16}>
      {choices.length > 1 && (
        <ChoiceCards
          label="When to run"
          value={modeOf(draft)}
          choices={choices}
          onChange={choose}
        />
      )}
      {schedule && (
        <ScheduleEditor
          value={schedule.cron}
          onChange={(cron) => onChange({ schedule: { ...schedule, cron } })}
        />
      )}
      {draft.sync && <Continuous {...props} />}
    </Stack>
  );
}
