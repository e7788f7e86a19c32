import sortBy from 'lodash/sortBy';
import { DateTime } from 'luxon';
import type { Entity } from '../../common/anomaly/explorer';
import { entitiesOf } from '../../common/anomaly/explorer_records';
import {
  describeLength,
  formatEntityValue,
  formatScore,
  formatValues,
} from '../../common/anomaly/explorer_wording';
import { peakRecordOf } from '../../common/anomaly/incident_records';
import { describePeak, STATE_LABELS } from '../../common/anomaly/incident_wording';
import type { IncidentResult } from '../../common/anomaly/incidents';
import { CATEGORY_FIELD } from '../../common/anomaly/job_config';
import type { CategoryDefinition } from '../../common/anomaly/results';
import type { BucketResults, EngineJob } from '../../server/anomaly/detection';
import { toLine, type Output } from './detect_output';

const MAX_CELL = 60;
/** Whatever a terminal would obey, or that would break or reorder a line. */
const UNPRINTABLE = /[\p{C}\p{Zl}\p{Zp}]/gu;

function toCell(text: string): string {
  const plain = [...text.replace(UNPRINTABLE, (one) => `\\u{${one.codePointAt(0)?.toString(16)}}`)];
  return plain.length > MAX_CELL ? `${plain.slice(0, MAX_CELL - 1).join('')}…` : plain.join('');
}

function* inColumns(rows: string[][]): Generator<string> {
  const widths = rows.reduce(
    (widest, row) => row.map((cell, i) => Math.max(cell.length, widest[i] ?? 0)),
    [] as number[],
  );
  for (const row of rows) {
    const cells = row.map((cell, i) => cell.padEnd(widths[i] ?? 0));
    yield `${cells.join('  ').trimEnd()}\n`;
  }
}

type Printer = (incidents: IncidentResult[], categories: CategoryDefinition[]) => Iterable<string>;

export const asJsonLines: Printer = (incidents) => incidents.map(toLine);

export const asTable =
  (job: EngineJob, zoneName = 'UTC'): Printer =>
  (incidents, categories) => {
    if (incidents.length === 0) return ['No incidents.\n'];
    const zone = zoneName.replace(/^(?=[+-])/, 'UTC');
    const examples = new Map(categories.map((one) => [one.mlcategory, one.examples[0]]));
    const nameOf = ({ field, value }: Entity) =>
      toCell(
        (field === CATEGORY_FIELD && examples.get(value)) || `${field}=${formatEntityValue(value)}`,
      );
    const rows = incidents.map((incident) => {
      const { start, end, actual, typical } = incident;
      const record = { ...peakRecordOf(incident), time_zone: job.custom_settings?.time_zone };
      const detector = job.analysis_config.detectors[incident.detector_index];
      const toMinute = incident.bucket_span % 60 === 0;
      return [
        DateTime.fromMillis(start, { zone }).toFormat(`yyyy-MM-dd HH:mm${toMinute ? '' : ':ss'}`),
        describeLength(end - start),
        STATE_LABELS[incident.state],
        formatScore(incident.score).padStart(5),
        toCell(detector?.detector_description ?? incident.function),
        entitiesOf({ ...incident, ...incident.causes?.[0] })
          .map(nameOf)
          .join(' '),
        ...[actual, typical].map((values) => formatValues(values, record, zone) ?? ''),
        describePeak(incident).replace(UNPRINTABLE, ' '),
      ];
    });
    const head = [`Start (${zone})`, 'Length', 'State', 'Score', 'Detector', 'Series'];
    return inColumns([[...head, 'Actual', 'Typical', 'At its worst'], ...rows]);
  };

/** Keeps the last word on each incident, and prints them in the order in which they began. */
export class HeldIncidents implements Output {
  private readonly ended: IncidentResult[] = [];
  private open: IncidentResult[] = [];

  constructor(private readonly print: Printer) {}

  add({ incidents }: BucketResults): void {
    const named = new Set(incidents.map(({ incident_id }) => incident_id));
    // An incident that is no longer named was cut off by a gap that the run skipped.
    for (const one of this.open) {
      if (!named.has(one.incident_id)) this.ended.push({ ...one, state: 'recovered' });
    }
    this.open = [];
    for (const one of incidents) (one.state === 'open' ? this.open : this.ended).push(one);
  }

  text(categories: CategoryDefinition[]): Iterable<string> {
    const all = sortBy([...this.ended, ...this.open], ['start', ({ score }) => -score]);
    return this.print(all, categories);
  }
}
