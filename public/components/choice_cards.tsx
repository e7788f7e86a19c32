import { EuiCheckableCard, useGeneratedHtmlId } from '@elastic/eui';
import React from 'react';
import { SmallNote } from './text';

interface ChoiceCardsProps<Value> {
  label: string;
  value: Value;
  choices: Array<{ value: Value; title: string; text: string }>;
  onChange(value: Value): void;
}

export function ChoiceCards<Value extends string>(props: ChoiceCardsProps<Value>) {
  const { label, value, choices, onChange } = props;
  const group = useGeneratedHtmlId();
  const gridTemplateColumns = 'repeat(auto-fit, minmax(180px, 1fr))';
  return (
    <div
      role="radiogroup"
      aria-label={label}
      style={{ display: 'grid', gridTemplateColumns, gap: 12 }}
    >
      {choices.map((choice) => (
        <EuiCheckableCard
          key={choice.value}
          id={`${group}-${choice.value}`}
          name={group}
          checked={choice.value === value}
          onChange={() => onChange(choice.value)}
          label={
            <>
              <strong>{choice.title}</strong>
              <SmallNote style={{ marginTop: 4 }}>{choice.text}</SmallNote>
            </>
          }
        />
      ))}
    </div>
  );
}
