import { EuiComboBox } from '@elastic/eui';
import React, { useEffect, useState } from 'react';
import type { SeriesKey } from '../../../common/anomaly/explorer';
import { formatEntityValue } from '../../../common/anomaly/explorer_wording';
import { useEntityValues } from '../../components/anomaly/result_queries';
import { SeverityBadge } from '../../components/anomaly/severity';
import { useDebounced } from '../../components/use_debounced';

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

  const toOption = (own: string, score = 0) => ({
    key: JSON.stringify(own),
    label: formatEntityValue(own),
    value: own,
    append: score > 0 ? <SeverityBadge score={score} /> : undefined,
  });
  return (
    <div style={{ flex: '0 1 300px', minWidth: 0 }}>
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
        customOptionText="Show {searchValue}"
        options={data.map((found) => toOption(found.value, found.max_score))}
        selectedOptions={value === undefined ? [] : [toOption(value)]}
        onSearchChange={setTyped}
        onChange={([chosen]) => chosen?.value !== undefined && onChange(chosen.value, 'chosen')}
        onCreateOption={(text) => onChange(text, 'chosen')}
      />
    </div>
  );
}
