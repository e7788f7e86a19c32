import { EuiFilePicker, EuiSpacer } from '@elastic/eui';
import React, { useState } from 'react';
import { ManualLink } from '../components/manual_link';
import { Page } from '../components/page';
import { FileImport } from './file_import';

export function UploadPage() {
  const [{ file, serial }, setChoice] = useState<{ file?: File; serial: number }>({ serial: 0 });
  return (
    <Page
      title="Upload"
      description={
        <>
          Put a CSV, TSV, JSON or log file in an index. Nothing is stored until you have seen{' '}
          <ManualLink to="files">how it is read</ManualLink>.
        </>
      }
    >
      <EuiFilePicker
        fullWidth
        aria-label="File to upload"
        display={file ? 'default' : 'large'}
        initialPromptText="Drop a file here, or choose one. It may be gzipped."
        onChange={(files) => setChoice({ file: files?.[0], serial: serial + 1 })}
      />
      <EuiSpacer />
      {file && <FileImport key={serial} file={file} />}
    </Page>
  );
}
