import { EuiCallOut } from '@elastic/eui';
import React from 'react';

/** For a link to something that has since been deleted. */
export const NotFound = ({ noun, id }: { noun: string; id: string }) => (
  <EuiCallOut
    size="s"
    color="warning"
    role="status"
    title={`There is no ${noun} called ${id}.`}
    style={{ marginBottom: 16 }}
  />
);
