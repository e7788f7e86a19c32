import uniq from 'lodash/uniq';
import React from 'react';
import { BY_JOB } from '../../../common/anomaly/explorer';
import { SEVERITIES, SEVERITY_THRESHOLDS } from '../../../common/anomaly/severity';
import type { ContentOf } from '../../../common/dashboard/saved_items';
import { useEntityValues } from '../../anomaly';
import { FormRow, NamesField, SelectField } from '../../components/form_fields';
import { humanize } from '../../components/format';
import { FilterBadges } from './filter_badges';
import type { PanelFormProps } from './panel_props';
import { jobsOf, seriesFieldsOf } from './panel_sources';
import { ValuePicker } from './value_picker';

const SCORES = SEVERITIES.map((band) => ({
  value: SEVERITY_THRESHOLDS[band],
  text: `${humanize(band)} (${SEVERITY_THRESHOLDS[band]})`,
}));

export function ScopeForm(props: PanelFormProps<ContentOf<'swim_lane' | 'incidents'>>) {
  const { catalog, content, onChange } = props;
  const { filters = [] } = content;
  const influencers = uniq(jobsOf(catalog, content).flatMap((job) => job.influencers));
  function chooseJobs(jobs: string[]) {
    const next = { ...content, jobs };
    const offered = [BY_JOB, ...jobsOf(catalog, next).flatMap((job) => job.influencers)];
    const keepsLanes = next.kind !== 'swim_lane' || offered.includes(next.view_by ?? BY_JOB);
    onChange(keepsLanes || jobs.length === 0 ? next : { ...next, view_by: undefined });
  }
  return (
    <>
      <NamesField
        label="Jobs"
        helpText="Jobs, groups, or patterns such as web-*."
        suggestions={catalog.anomalyJobs.flatMap(({ job_id, groups }) => [job_id, ...groups])}
        value={content.jobs}
        onChange={chooseJobs}
      />
      {content.kind === 'swim_lane' && (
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
      )}
      <SelectField
        label="Least severity"
        choices={SCORES}
        value={content.min_score ?? 0}
        onChange={(score) => onChange({ ...content, min_score: score || undefined })}
      />
      {filters.length > 0 && (
        <FormRow label="The panel's own filters" labelType="legend">
          <div>
            <FilterBadges
              filters={filters}
              onChange={(left) => onChange({ ...content, filters: left })}
            />
          </div>
        </FormRow>
      )}
    </>
  );
}

type SeriesFormProps = PanelFormProps<ContentOf<'series'>>;

function EntityField({ content, field, onChange }: SeriesFormProps & { field: string }) {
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

export function SeriesForm(props: SeriesFormProps) {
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
