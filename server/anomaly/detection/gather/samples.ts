import { FUNCTIONS, type FunctionName } from '../../../../common/anomaly/functions';
import { CellTable } from './cell_table';

export interface Sample {
  value: unknown;
  /** How many documents it stands for. */
  weight: number;
}

/** The number that a detector would see in a bucket of these values, or null if it sees none. */
export function measureSamples(name: FunctionName, samples: readonly Sample[]): number | null {
  const spec = FUNCTIONS[name];
  if (spec.kind === 'several') return measureSamples(spec.parts[0]!, samples);
  const { intake, field } = spec;
  const position = field === 'none' ? -1 : 0;
  const table = new CellTable({
    intake,
    value: position,
    useNull: false,
    splits: [],
    influencers: [],
  });
  for (const { value, weight } of samples) table.add([value], weight, 0);
  const [cell] = table.cells.values();
  const measured = cell && 'read' in spec ? spec.read(cell.tally) : NaN;
  return Number.isFinite(measured) ? measured : null;
}
