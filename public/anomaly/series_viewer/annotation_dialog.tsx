import {
  EuiButton,
  EuiButtonEmpty,
  EuiCheckbox,
  EuiFormRow,
  EuiModal,
  EuiModalBody,
  EuiModalFooter,
  EuiModalHeader,
  EuiModalHeaderTitle,
  EuiTextArea,
  useGeneratedHtmlId,
} from '@elastic/eui';
import pick from 'lodash/pick';
import React, { useState } from 'react';
import type { Annotation, AnnotationInput } from '../../../common/anomaly/api';
import type { SeriesKey } from '../../../common/anomaly/explorer';
import { SPLIT_ROLES } from '../../../common/anomaly/explorer_records';
import type { Detector } from '../../../common/anomaly/job_config';
import { ErrorCallout } from '../../components/query_result';
import { Stack } from '../explorer/layout';
import { MomentField } from '../explorer/moment_field';
import { useChangeAnnotation } from './annotation_queries';

/** A saved annotation, or the time of a new one. */
export type AnnotationDraft = Partial<Annotation> & Pick<Annotation, 'timestamp'>;

const SERIES_FIELDS = [
  'detector_index',
  ...SPLIT_ROLES.flatMap((role) => [`${role}_field_name`, `${role}_field_value`]),
];

function fieldsOf(detector: Detector, { detector_index, entities }: SeriesKey) {
  const splits = SPLIT_ROLES.flatMap((role) =>
    entities
      .filter(({ field }) => field === detector[`${role}_field_name`])
      .flatMap(({ field, value }) => [
        [`${role}_field_name`, field],
        [`${role}_field_value`, value],
      ]),
  );
  return { detector_index, ...Object.fromEntries(splits) } as Partial<AnnotationInput>;
}

interface AnnotationDialogProps {
  series: SeriesKey;
  detector: Detector;
  /** Whether the job has other series, which the annotation could also be about. */
  hasOthers: boolean;
  draft: AnnotationDraft;
  onClose(): void;
}

export function AnnotationDialog({
  series,
  detector,
  hasOthers,
  draft,
  onClose,
}: AnnotationDialogProps) {
  const { annotation_id: id } = draft;
  const htmlId = useGeneratedHtmlId();
  const changing = useChangeAnnotation(series.job_id);
  const [text, setText] = useState(draft.annotation ?? '');
  const [from, setFrom] = useState(draft.timestamp);
  const [to, setTo] = useState(draft.end_timestamp ?? draft.timestamp);
  const wasOwn = draft.detector_index !== undefined;
  const [isOwn, setIsOwn] = useState(hasOthers && (wasOwn || !id));

  const change = (body?: AnnotationInput) => changing.mutate({ id, body }, { onSuccess: onClose });
  function save() {
    const own = wasOwn ? pick(draft, SERIES_FIELDS) : fieldsOf(detector, series);
    change({ ...(isOwn && own), annotation: text.trim(), timestamp: from, end_timestamp: to });
  }
  const timeField = (
    label: string,
    time: number,
    setTime: (time: number) => void,
    error?: string | false,
  ) => (
    <div style={{ flex: 1 }}>
      <EuiFormRow label={label} isInvalid={!!error} error={error}>
        <MomentField isInvalid={!!error} value={time} onChange={setTime} />
      </EuiFormRow>
    </div>
  );
  return (
    <EuiModal
      aria-labelledby={htmlId}
      initialFocus="textarea"
      style={{ width: 520 }}
      onClose={onClose}
    >
      <EuiModalHeader>
        <EuiModalHeaderTitle id={htmlId}>
          {id ? 'Edit annotation' : 'Add annotation'}
        </EuiModalHeaderTitle>
      </EuiModalHeader>
      <EuiModalBody>
        <Stack>
          {changing.isError && (
            <ErrorCallout title="Could not change the annotation" error={changing.error} />
          )}
          <EuiFormRow label="Text" fullWidth>
            <EuiTextArea
              fullWidth
              rows={3}
              maxLength={1000}
              value={text}
              onChange={(event) => setText(event.target.value)}
            />
          </EuiFormRow>
          <div style={{ display: 'flex', gap: 16 }}>
            {timeField('From', from, setFrom)}
            {timeField('To', to, setTo, to < from && 'Must not be before the start')}
          </div>
          {hasOthers && (
            <EuiCheckbox
              id={`${htmlId}-own`}
              label="Only for this series"
              checked={isOwn}
              onChange={() => setIsOwn(!isOwn)}
            />
          )}
        </Stack>
      </EuiModalBody>
      <EuiModalFooter>
        {id && (
          <EuiButtonEmpty
            color="danger"
            flush="left"
            style={{ marginRight: 'auto' }}
            onClick={() => change()}
          >
            Delete
          </EuiButtonEmpty>
        )}
        <EuiButtonEmpty onClick={onClose}>Cancel</EuiButtonEmpty>
        <EuiButton
          fill
          isDisabled={text.trim() === '' || !(from <= to)}
          isLoading={changing.isLoading}
          onClick={save}
        >
          Save
        </EuiButton>
      </EuiModalFooter>
    </EuiModal>
  );
}
