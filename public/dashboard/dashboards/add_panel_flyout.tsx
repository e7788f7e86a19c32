import { EuiButtonGroup, EuiSpacer, EuiText } from '@elastic/eui';
import React, { useState } from 'react';
import { BY_JOB } from '../../../common/anomaly/explorer';
import type { PanelContent } from '../../../common/dashboard/saved_items';
import { useEntityValues } from '../../anomaly';
import { NamesField, SelectField } from '../../components/form_fields';
import { FormFlyout } from '../../components/form_flyout';
import { seriesFieldsOf } from './panel_sources';
import type { Catalog, SeriesContent } from './panel_sources';
import { ValuePicker } from './value_picker';

type Kind = PanelContent['kind'];

const KINDS = [
  { id: 'visualization', label: 'Rollup visualization' },
  { id: 'swim_lane', label: 'Anomaly swim lane' },
  { id: 'series', label: 'Anomaly series' },
];

interface FormProps<Content> {
  catalog: Catalog;
  content: Content;
  onChange(content: PanelContent): void;
}

function firstContent(
  { visualizations: [chart], anomalyJobs: [job] }: Catalog,
  kind: Kind,
): PanelContent | undefined {
  if (kind === 'visualization') return chart && { kind, visualization_id: chart.id };
  if (kind === 'swim_lane') return job && { kind, jobs: [job.job_id] };
  return job && { kind, job_id: job.job_id, detector_index: 0, entities: [] };
}

function SwimLaneForm({
  catalog,
  content,
  onChange,
}: FormProps<Extract<PanelContent, { kind: 'swim_lane' }>>) {
  const chosen = catalog.anomalyJobs.filter(({ job_id }) => content.jobs.includes(job_id));
  const influencers = [...new Set(chosen.flatMap((job) => job.influencers))];
  return (
    <>
      <NamesField
        label="Jobs"
        suggestions={catalog.anomalyJobs.map(({ job_id }) => job_id)}
        value={content.jobs}
        onChange={(jobs) => onChange({ ...content, jobs })}
      />
      <SelectField
        label="Lanes"
        choices={[
          { value: undefined, text: 'One overall lane' },
          { value: BY_JOB, text: 'One for each job' },
          ...influencers.map((value) => ({ value, text: `One for each ${value}` })),
        ]}
        value={content.view_by}
        onChange={(view_by) => onChange({ ...content, view_by })}
      />
    </>
  );
}

function EntityField({ content, field, onChange }: FormProps<SeriesContent> & { field: string }) {
  const others = content.entities.filter((entity) => entity.field !== field);
  const { job_id, detector_index } = content;
  const values = useEntityValues({ job_id, detector_index, entities: others, field }).data ?? [];
  return (
    <ValuePicker
      label={field}
      suggestions={values.map(({ value }) => value)}
      value={content.entities.find((entity) => entity.field === field)?.value}
      onChange={(value) =>
        onChange({
          ...content,
          entities: value === undefined ? others : [...others, { field, value }],
        })
      }
    />
  );
}

function SeriesForm(props: FormProps<SeriesContent>) {
  const { catalog, content, onChange } = props;
  const detectors = catalog.anomalyJobs.flatMap(({ job_id, detectors: own }) =>
    own.map(({ detector_index, detector_description }) => ({
      value: { job_id, detector_index },
      text: `${job_id}: ${detector_description}`,
    })),
  );
  return (
    <>
      <SelectField
        label="Detector"
        choices={detectors}
        value={{ job_id: content.job_id, detector_index: content.detector_index }}
        onChange={(detector) => onChange({ ...content, ...detector, entities: [] })}
      />
      {seriesFieldsOf(catalog, content).map((field) => (
        <EntityField key={field} {...props} field={field} />
      ))}
    </>
  );
}

function ContentForm({ content, ...props }: FormProps<PanelContent>) {
  if (content.kind === 'swim_lane') return <SwimLaneForm {...props} content={content} />;
  if (content.kind === 'series') return <SeriesForm {...props} content={content} />;
  return (
    <SelectField
      label="Visualization"
      choices={props.catalog.visualizations.map(({ id, content: { title } }) => ({
        value: id,
        text: title,
      }))}
      value={content.visualization_id}
      onChange={(visualization_id) => props.onChange({ ...content, visualization_id })}
    />
  );
}

interface AddPanelProps {
  catalog: Catalog;
  onAdd(content: PanelContent): void;
  onClose(): void;
}

export function AddPanelFlyout({ catalog, onAdd, onClose }: AddPanelProps) {
  const [kind, setKind] = useState<Kind>('visualization');
  const [edited, setEdited] = useState<PanelContent>();
  const content = edited?.kind === kind ? edited : firstContent(catalog, kind);
  const isWhole =
    content !== undefined && (content.kind !== 'swim_lane' || content.jobs.length > 0);
  return (
    <FormFlyout
      title="Add a panel"
      verb="Add"
      canSave={isWhole}
      save={async () => content && onAdd(content)}
      onClose={onClose}
    >
      <EuiButtonGroup
        isFullWidth
        legend="Kind of panel"
        options={KINDS}
        idSelected={kind}
        onChange={(id) => setKind(id as Kind)}
      />
      <EuiSpacer />
      {content ? (
        <ContentForm catalog={catalog} content={content} onChange={setEdited} />
      ) : (
        <EuiText size="s">
          {kind === 'visualization'
            ? 'Save a visualization under Rollups first.'
            : 'Create an anomaly job first.'}
        </EuiText>
      )}
    </FormFlyout>
  );
}
