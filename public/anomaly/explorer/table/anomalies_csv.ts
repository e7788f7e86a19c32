import { DateTime } from 'luxon';
import Papa from 'papaparse';
import type { Anomaly, ExplorerJob } from '../../../../common/anomaly/explorer';
import {
  influencersOf,
  isSustained,
  measuredPartOf,
  SPLIT_ROLES,
} from '../../../../common/anomaly/explorer_records';
import { describeAnomaly } from '../../../../common/anomaly/explorer_wording';
import { severityOf } from '../../../../common/anomaly/severity';
import { detectorNameOf } from './anomaly_text';

/** Text that a spreadsheet would run as a formula. Numbers are never text here. */
const FORMULA = /^(\s*[=+\-@＝＋－＠]|[\t\r\n])/;

/** Without it, Excel reads the file in a legacy code page. */
const BYTE_ORDER_MARK = '\ufeff';

const cellOf = (values?: number[]) => (values?.length === 1 ? values[0] : values?.join(' '));

function toRow(anomaly: Anomaly, jobs: ExplorerJob[], zone: string) {
  const measured = { ...anomaly, ...measuredPartOf(anomaly) };
  const splits = SPLIT_ROLES.flatMap((role) =>
    [`${role}_field_name` as const, `${role}_field_value` as const].map((name) => [
      name,
      measured[name],
    ]),
  );
  return {
    time: DateTime.fromMillis(anomaly.timestamp, { zone }).toISO({ suppressMilliseconds: true }),
    job_id: anomaly.job_id,
    detector: detectorNameOf(anomaly, jobs),
    severity: severityOf(anomaly.record_score),
    record_score: anomaly.record_score,
    actual: cellOf(measured.actual),
    typical: cellOf(measured.typical),
    description: describeAnomaly(anomaly),
    multi_bucket_impact: anomaly.multi_bucket_impact,
    onset: isSustained(anomaly) ? 'sustained' : 'sudden',
    ...Object.fromEntries(splits),
    influencers: influencersOf(anomaly)
      .map(({ field, value }) => `${field}: ${value}`)
      .join('; '),
    category_example: anomaly.category?.examples[0],
    probability: anomaly.probability,
    is_interim: anomaly.is_interim,
  };
}

export function toCsv(anomalies: Anomaly[], jobs: ExplorerJob[], zone: string): string {
  const rows = anomalies.map((anomaly) => toRow(anomaly, jobs, zone));
  // Quoted text stays in one cell also where a spreadsheet splits at semicolons.
  const quotes = (value: unknown) => typeof value === 'string';
  return `${BYTE_ORDER_MARK}${Papa.unparse(rows, { escapeFormulae: FORMULA, quotes })}\r\n`;
}
