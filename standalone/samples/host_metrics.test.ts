import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runDetect } from '../cli/detect';
import { ANALYSIS, hostMetrics, INCIDENTS } from './host_metrics';

async function recordsEndingAt(end: number) {
  const folder = mkdtempSync(join(tmpdir(), 'tidemark-sample-'));
  const [job, file] = [join(folder, 'job.json'), join(folder, 'metrics.json')];
  writeFileSync(job, JSON.stringify(ANALYSIS));
  writeFileSync(file, JSON.stringify([...hostMetrics.documents(end)]));
  let output = '';
  const terminal = { print: async (text: string) => void (output += text), warn() {} };
  await runDetect({ job, file }, terminal).finally(() => rmSync(folder, { recursive: true }));
  const results = output
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  return results.filter((result) => result.result_type === 'record');
}

it.each(['2025-03-03T10:00Z', '2025-03-08T22:45Z'])(
  'holds a spike, an outage, and a drift that shows only over many buckets, ending %s',
  async (endText) => {
    const end = Date.parse(endText);
    const records = await recordsEndingAt(end);
    const during = ({ host, ago, lasts }: typeof INCIDENTS.spike, field?: string) =>
      records.filter(
        (record) =>
          record.partition_field_value === host &&
          record.field_name === field &&
          record.timestamp >= end - ago &&
          record.timestamp < end - ago + lasts,
      );
    const worst = (found: any[]) => Math.max(...found.map((record) => record.record_score));

    expect(worst(during(INCIDENTS.spike, 'cpu_percent'))).toBeGreaterThan(75);
    // Three missing reports are major, not critical: so small a count says only so much.
    expect(worst(during(INCIDENTS.outage))).toBeGreaterThan(50);
    const drift = during(INCIDENTS.drift, 'response_ms');
    expect(worst(drift)).toBeGreaterThan(25);
    expect(Math.min(...drift.map((record) => record.multi_bucket_impact))).toBeGreaterThan(2);
  },
);
