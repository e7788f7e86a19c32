import React, { useState } from 'react';
import type { Runner } from '../../../common/jobs';
import type { JsonObject } from '../../../common/json';
import { jobIdSchema } from '../../../common/schema';
import { builtInOptions } from '../../../common/transform/runner_options';
import { useStatus } from '../../api/cluster_hooks';
import type { ConsoleRequest } from '../../components/console_request';
import { JsonEditor } from '../../components/json_editor';
import { ErrorCallout } from '../../components/query_result';
import { RequestReview } from '../../components/request_review';
import { useDebounced } from '../../components/use_debounced';
import { WizardFrame } from '../../components/wizard_frame';
import { useHost } from '../../host';
import { toDraft } from '../form/draft';
import type { Draft } from '../form/draft';
import { problemsIn } from '../form/problems';
import { RunSections } from '../form/run_sections';
import { Stack } from '../form/section';
import { transformPath, usePreview, useTransforms } from '../hooks';
import { Summary } from '../summary';
import { DestinationStep } from './destination_step';
import type { Choices } from './destination_step';
import { FinishButtons, Outcome } from './outcome';
import { Preview, Warnings } from './preview';
import { previewable } from './previewable';
import { RowsStep } from './rows_step';
import { SourceStep } from './source_step';
import type { TypedQuery } from './source_step';
import { useCreation } from './use_creation';

function useIdProblem(id: string): string | undefined {
  const isTaken = useTransforms().data?.some((transform) => transform.id === id);
  if (id === '') return 'Give the transform an ID.';
  const [issue] = jobIdSchema.safeParse(id).error?.issues ?? [];
  if (issue) return `The ID ${issue.message}.`;
  return isTaken ? 'Another transform has this ID.' : undefined;
}

function describeGap({ pivot, latest }: Draft): string | undefined {
  if (pivot && latest) return 'Give [pivot] or [latest], not both.';
  if (latest)
    return latest.unique_key.length > 0 && latest.sort
      ? undefined
      : 'Choose a unique key and a field to sort by.';
  if (Object.keys(pivot?.group_by ?? {}).length === 0) return 'Add a group.';
  return Object.keys(pivot?.aggregations ?? {}).length === 0 ? 'Add an aggregation.' : undefined;
}

export function Wizard({ initial, runner: inherited }: { initial: Draft; runner?: Runner }) {
  const { canWrite } = useHost();
  const status = useStatus().data;
  const [draft, setDraft] = useState(initial);
  const [choices, setChoices] = useState<Choices>({ id: '', runner: inherited, dataView: false });
  const [typed, setTyped] = useState<TypedQuery>({ text: '' });
  const [brokenEditors, setBrokenEditors] = useState(0);
  const form = {
    draft,
    onChange: (change: Partial<Draft>) => setDraft((now) => ({ ...now, ...change })),
  };
  const onChoose = (change: Partial<Choices>) => setChoices((now) => ({ ...now, ...change }));
  const onValidityChange = (isValid: boolean) =>
    setBrokenEditors((count) => count + (isValid ? -1 : 1));

  const problems = problemsIn(draft);
  const idProblem = useIdProblem(choices.id);
  const brokenJson = brokenEditors > 0 ? 'Mend the JSON.' : undefined;
  const lacking = status ? builtInOptions(draft, status) : [];
  const runner = lacking.length > 0 ? 'tidemark' : choices.runner;
  const toPreview = useDebounced(previewable(draft));
  const preview = usePreview(toPreview, runner);
  const isOptedIn = runner === 'tidemark' && status?.features.transform.default_runner !== runner;
  const reasons = [lacking, preview.data?.needs_built_in_runner ?? [], isOptedIn ? ['repair'] : []];
  const options = reasons.find((some) => some.length > 0);
  const creation = useCreation(draft, { ...choices, runner });
  const { saving, isCreated } = creation;

  function editJson({ id, ...body }: JsonObject, [request]: ConsoleRequest[]) {
    setDraft(toDraft(body));
    const given = /^\/_transform\/([^_/][^/]*)$/.exec(request?.path ?? '')?.[1] ?? id;
    if (typeof given === 'string') onChoose({ id: given });
  }

  const jsonEditor = (
    <JsonEditor
      label="Transform as JSON"
      rows={20}
      value={draft}
      onChange={editJson}
      onValidityChange={onValidityChange}
      helpText="The form and this text are one and the same. You can paste a request from Console."
    />
  );
  const path = transformPath(choices.id) + (runner ? `?runner=${runner}` : '');
  const review = (
    <Stack>
      <Summary draft={draft} />
      {!isCreated && preview.data?.warnings && <Warnings warnings={preview.data.warnings} />}
      {isCreated ? (
        <Outcome id={choices.id} draft={draft} />
      ) : (
        <RequestReview
          feature="transform"
          builtInOptions={options}
          request={{ method: 'PUT', path, body: draft }}
        />
      )}
      {saving.isError && (
        <ErrorCallout
          title={`Could not ${isCreated ? 'start' : 'create'} the transform`}
          error={saving.error}
        />
      )}
    </Stack>
  );
  const steps = [
    {
      title: 'Source',
      content: (
        <SourceStep
          {...form}
          jsonEditor={jsonEditor}
          typed={typed}
          onTyped={setTyped}
          onValidityChange={onValidityChange}
        />
      ),
      problem:
        draft.source.index.length === 0
          ? 'Choose a source.'
          : (brokenJson ?? problems.in('source')),
    },
    {
      title: 'Rows',
      content: (
        <RowsStep
          {...form}
          jsonEditor={jsonEditor}
          preview={toPreview && <Preview draft={draft} query={preview} />}
        />
      ),
      problem: describeGap(draft) ?? problems.in('pivot', 'latest'),
    },
    {
      title: 'Schedule',
      content: <RunSections {...form} />,
      problem: problems.in(
        'sync',
        'frequency',
        'schedule',
        'reconcile',
        'retention_policy',
        'settings',
      ),
    },
    {
      title: 'Destination',
      content: (
        <DestinationStep {...form} choices={choices} onChoose={onChoose} idProblem={idProblem} />
      ),
      problem: isCreated ? undefined : (idProblem ?? problems.first),
    },
    { title: 'Review', content: review },
  ];
  return (
    <WizardFrame
      steps={steps}
      isLocked={isCreated}
      finish={<FinishButtons id={choices.id} creation={creation} isDisabled={!canWrite} />}
    />
  );
}
