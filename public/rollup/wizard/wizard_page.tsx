import React, { useState } from 'react';
import { useLocation } from 'react-router-dom';
import { messageOf } from '../../../common/errors';
import { splitExpression } from '../../../common/id_patterns';
import { fitsRole } from '../../../common/rollup/field_rules';
import { rollupConfigSchema, rollupIdSchema } from '../../../common/rollup/job_config';
import { useFields } from '../../api/cluster_hooks';
import { Page } from '../../components/page';
import { ErrorCallout, QueryResult } from '../../components/query_result';
import { useDebounced } from '../../components/use_debounced';
import { WizardFrame } from '../../components/wizard_frame';
import type { WizardStep } from '../../components/wizard_frame';
import { usePreview, useRollupJob } from '../hooks';
import { problemWith } from '../problems';
import { cloneDraft, newDraft, problemsOf, toBody, toPreviewed, withDefaults } from './draft';
import type { Draft } from './draft';
import { GroupsStep } from './groups_step';
import { MetricsStep } from './metrics_step';
import { PreviewPanel } from './preview_panel';
import { CreateButtons, ReviewStep } from './review_step';
import { ScheduleStep } from './schedule_step';
import { SourceStep } from './source_step';
import { TimeStep } from './time_step';
import { useCreation } from './use_creation';

const DATES = 'groups.date_histogram';

function useDraft(initial: Draft) {
  const [chosen, onChange] = useState(initial);
  const source = useFields(chosen.index_pattern ? splitExpression(chosen.index_pattern) : []);
  const fields = chosen.index_pattern ? source.data : undefined;
  const draft = withDefaults(chosen, fields);
  const settledId = useDebounced(rollupIdSchema.safeParse(draft.id).data ?? null);
  const isTaken = useRollupJob(settledId ?? undefined).data?.config.id === draft.id;
  const problems = problemsOf(draft, fields);
  if (isTaken)
    problems.push({ field: 'id', detail: 'taken', message: 'A job with this ID exists.' });
  const dateFields = (fields ?? [])
    .filter((field) => fitsRole(field, 'date_histogram'))
    .map(({ name }) => name);

  function sourceProblem(): string | undefined {
    if (!draft.index_pattern) return 'Choose a source.';
    if (source.isError) return messageOf(source.error);
    if (!fields) return 'Reading the source’s fields…';
    return dateFields.length === 0 ? 'The source has no date field to roll up by.' : undefined;
  }

  const errorOf = (...options: string[]) => problemWith(problems, ...options);
  return {
    props: { draft, onChange, fields, errorOf },
    problems,
    dateFields,
    sourceProblem: sourceProblem(),
  };
}

function Wizard({ initial, builtIn = false }: { initial: Draft; builtIn?: boolean }) {
  const { props, problems, dateFields, sourceProblem } = useDraft(initial);
  const { draft, errorOf } = props;
  const [filterText, setFilterText] = useState<string>();
  const [isJsonValid, setJsonValid] = useState(true);
  const previewed = useDebounced(toPreviewed(draft) ?? null) ?? undefined;
  const preview = usePreview(previewed);
  const creation = useCreation(draft, preview.data?.multi_valued_fields ?? [], builtIn);
  const panel = <PreviewPanel job={previewed} preview={preview} dateFields={dateFields} />;
  const config = rollupConfigSchema.safeParse(toBody(draft)).data;

  const previewing = (title: string, content: JSX.Element, problem?: string): WizardStep => ({
    title,
    problem,
    content: (
      <>
        {content}
        {panel}
      </>
    ),
  });
  const mend = (error: string | undefined) => error && 'Correct the marked field.';
  const hasBadDates = problems.some(
    ({ field }) => field.startsWith(DATES) && field !== `${DATES}.delay`,
  );
  const steps: WizardStep[] = [
    {
      title: 'Source',
      content: (
        <SourceStep
          {...props}
          filterText={filterText}
          onFilterText={setFilterText}
          onJsonValidity={setJsonValid}
        />
      ),
      problem: sourceProblem ?? (isJsonValid ? undefined : 'Correct the query.'),
    },
    previewing(
      'Time',
      <TimeStep {...props} />,
      hasBadDates ? 'Correct the marked field.' : undefined,
    ),
    previewing(
      'Groups',
      <GroupsStep {...props} />,
      mend(errorOf('groups.terms', 'groups.histogram')),
    ),
    previewing('Metrics', <MetricsStep {...props} />, errorOf('metrics')),
    {
      title: 'Schedule',
      content: <ScheduleStep {...props} />,
      problem: mend(problems[0]?.message),
    },
    {
      title: 'Review',
      content: config && (
        <ReviewStep job={{ ...config, id: draft.id ?? '' }} creation={creation} preview={panel} />
      ),
    },
  ];
  return (
    <WizardFrame
      steps={steps}
      finish={<CreateButtons creation={creation} />}
      isLocked={creation.mutation.isLoading}
    />
  );
}

function CloneWizard({ id }: { id: string }) {
  return (
    <QueryResult query={useRollupJob(id)} subject={`the job ${id}`}>
      {(job) =>
        job ? (
          <Wizard initial={cloneDraft(job.config)} builtIn={job.runner === 'tidemark'} />
        ) : (
          <ErrorCallout title="Nothing to clone" error={`There is no rollup job ${id}.`} />
        )
      }
    </QueryResult>
  );
}

export function WizardPage() {
  const { search } = useLocation();
  const params = new URLSearchParams(search);
  const clone = params.get('clone');
  return (
    <Page title={clone ? `Clone ${clone}` : 'Create a rollup job'}>
      {clone ? (
        <CloneWizard key={search} id={clone} />
      ) : (
        <Wizard key={search} initial={newDraft(params.get('index') ?? undefined)} />
      )}
    </Page>
  );
}
