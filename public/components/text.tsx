import { EuiSpacer, EuiText, EuiTitle } from '@elastic/eui';
import React from 'react';
import type { ComponentProps, ReactNode } from 'react';

/** Grey text that explains what stands near it. */
export const Note = (props: ComponentProps<typeof EuiText>) => (
  <EuiText size="s" color="subdued" {...props} />
);

export const SmallNote = (props: ComponentProps<typeof EuiText>) => <Note size="xs" {...props} />;

/** A second line in a table's cell, cut to the width of its column. */
export const Subline = ({ text }: { text: string }) => (
  <SmallNote className="eui-textTruncate" title={text}>
    {text}
  </SmallNote>
);

export function Section(props: { title: string; hint?: string; children: ReactNode }) {
  return (
    <div style={{ minWidth: 0 }}>
      <EuiTitle size="xs">
        <h2>{props.title}</h2>
      </EuiTitle>
      {props.hint && <SmallNote>{props.hint}</SmallNote>}
      <EuiSpacer size="s" />
      {props.children}
    </div>
  );
}
