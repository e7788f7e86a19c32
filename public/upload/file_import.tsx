import { EuiButtonEmpty, EuiProgress, EuiSpacer } from '@elastic/eui';
import React, { useState } from 'react';
import type { ReadOptions } from '../../common/upload/types';
import { ErrorCallout } from '../components/query_result';
import { FileReview } from './file_review';
import { ImportResult } from './import_result';
import { ReadSettings } from './read_settings';
import { useFileProfile } from './use_file_profile';
import { useImport } from './use_import';
import { withoutFlags } from './without_flags';

const indexNameFor = (fileName: string) =>
  fileName
    .toLowerCase()
    .replace(/(\.[a-z]{3,6})?(\.gz)?$/, '')
    .replace(/[^\p{L}\d_.-]+/gu, '-')
    .replace(/^[-_.]+|-+$/g, '');

function ProgressBar({ label, fraction }: { label: string; fraction: number }) {
  return (
    <>
      <EuiSpacer />
      <EuiProgress
        size="m"
        color="primary"
        valueText
        label={label}
        aria-label={label}
        max={100}
        value={Math.floor(100 * fraction)}
      />
    </>
  );
}

/** One file, from reading it to the rows in the index. */
export function FileImport({ file }: { file: File }) {
  const [options, setOptions] = useState<ReadOptions>({});
  const [index, setIndex] = useState(indexNameFor(file.name));
  const { progress, result, error } = useFileProfile(file, options);
  const { mutation, loaded, stop } = useImport();

  if (mutation.isSuccess && mutation.variables) {
    return <ImportResult request={mutation.variables} loaded={mutation.data} />;
  }
  return (
    <>
      <ReadSettings options={options} disabled={mutation.isLoading} onChange={setOptions} />
      {error !== undefined && (
        <>
          <EuiSpacer />
          <ErrorCallout title={`Could not read ${file.name}`} error={withoutFlags(error)} />
        </>
      )}
      {error === undefined && !result && <ProgressBar label="Reading" fraction={progress} />}
      {result && (
        <FileReview
          file={result}
          index={index}
          onIndexChange={setIndex}
          isLoading={mutation.isLoading}
          onLoad={mutation.mutate}
        />
      )}
      {result && mutation.isLoading && (
        <>
          <ProgressBar label="Loading" fraction={loaded / result.profile.rows} />
          <EuiButtonEmpty flush="left" color="danger" onClick={stop}>
            Stop
          </EuiButtonEmpty>
        </>
      )}
      {mutation.isError && (
        <>
          <EuiSpacer />
          <ErrorCallout title="Could not load the file" error={withoutFlags(mutation.error)} />
        </>
      )}
    </>
  );
}
