import { EuiComboBox } from '@elastic/eui';
import React, { useEffect, useState } from 'react';
import type { EntityValues, SeriesKey } from '../../../common/anomaly/explorer';
import { formatEntityValue } from '../../../common/anomaly/explorer_wording';
import { useDebounced } from '../../components/use_debounced';
import { useEntityValues } from '../results/result_queries';
import { SeverityBadge } from '../results/severity';

interface EntityPickerProps {
  /** The series so far, whose other entities narrow the choices. */
  series: SeriesKey;
  field: string;
  value: string | undefined;
  /** Picks the value with the worst anomaly while there is none. */
  picksWorst: boolean;
  onChange(value: string, how: 'chosen' | 'picked'): void;
}

export function EntityPicker({ series, field, value, picksWorst, onChange }: EntityPickerProps) {
  const [typed, setTyped] = useState('');
  const search = useDebounced(typed.slice(0, 200), 250);
  const { data = [], isFetching, isPreviousData } = useEntityValues({ ...series, field, search });
  const worst = picksWorst && value === undefined && !isPreviousData ? data[0]?.value : undefined;
  useEffect(() => {
    if (worst !== undefined) onChange(worst, 'picked');
  }, [worst, onChange]);

  const toOption = ({ value: own, max_score, example }: EntityValues[number]) => ({
    key: JSON.stringify(own),
    label: example === undefined ? formatEntityValue(own) : `${own}: ${example}`,
    value: own,
    append: max_score > 0 ? <SeverityBadge score={max_score} /> : undefined,
  });
  const find = (wanted: string) => data.find((found) => found.value === wanted);
  // An option of its own: EUI's custom one would also be chosen by leaving the box.
  const unlisted =
    typed && !find(typed) ? [{ key: 'typed', label: `Show ${typed}`, value: typed }] : [];
  return (
    <div style={{ flex: `0 1 ${data.some(({ example }) => example) ? 640 : 300}px`, minWidth: 0 }}>
      <EuiComboBox<string>
        async
        compressed
        fullWidth
        aria-label={field}
        prepend={field}
        placeholder="Choose a value"
        singleSelection={{ asPlainText: true }}
        isClearable={false}
        isLoading={isFetching && (typed !== '' || data.length === 0)}
        options={[...data.map(toOption), ...unlisted]}
        selectedOptions={
          value === undefined ? [] : [toOption({ ...find(value), value, max_score: 0 })]
        }
        onSearchChange={setTyped}
        onChange={([chosen]) => chosen?.value !== undefined && onChange(chosen.value, 'chosen')}
      />
    </div>
  );
}
