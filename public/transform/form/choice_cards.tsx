import { EuiCheckableCard, EuiText, useGeneratedHtmlId } from '@elastic/eui';
import React from 'react';

interface ChoiceCardsProps<Value> {
  label: string;
  value: Value;
  choices: Array<{ value: Value; title: string; text: string }>;
  onChange(value: Value): void;
}

export function ChoiceCards<Value extends string>({
  label,
  value,
  choices,
  onChange,
}: ChoiceCardsProps<Value>) {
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
              <EuiText size="xs" color="subdued" style={{ marginTop: 4 }}>
                {choice.text}
              </EuiText>
            </>
          }
        />
      ))}
    </div>
  );
}
