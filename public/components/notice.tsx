import { EuiCallOut } from '@elastic/eui';
import React from 'react';

/** A warning above the content of a page. */
export const Notice = ({ title }: { title: string }) => (
  <EuiCallOut size="s" color="warning" role="status" title={title} style={{ marginBottom: 24 }} />
);

/** For a link to something that has since been deleted. */
export const NotFound = ({ noun, id }: { noun: string; id: string }) => (
  <Notice title={`There is no ${noun} called ${id}.`} />
);
