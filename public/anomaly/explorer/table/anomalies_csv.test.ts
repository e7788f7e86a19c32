import Papa from 'papaparse';
import { toCsv } from './anomalies_csv';

const anomaly = (host: string): any => ({
  job_id: 'job',
  detector_index: 0,
  function: 'mean',
  timestamp: Date.UTC(2024, 6, 1, 10),
  bucket_span: 3600,
  record_score: 80.5,
  multi_bucket_impact: -5,
  actual: [-3],
  typical: [1.25],
  partition_field_name: 'host',
  partition_field_value: host,
});

const roundTrip = (hosts: string[]) =>
  Papa.parse<any>(toCsv(hosts.map(anomaly), [], 'Europe/Berlin'), {
    header: true,
    skipEmptyLines: true,
  }).data;

it('keeps odd text and numbers as they are, with times in the zone', () => {
  const hosts = ['', '0', 'x"y', 'a\\b', 'a,b;c', 'two\nlines', 'größe'];
  const rows = roundTrip(hosts);
  expect(rows.map((row) => row.partition_field_value)).toEqual(hosts);
  expect(rows[0]).toMatchObject({
    time: '2024-07-01T12:00:00+02:00',
    severity: 'critical',
    actual: '-3',
    multi_bucket_impact: '-5',
  });
});

it('keeps a spreadsheet from running text as a formula', () => {
  const hosts = ['=1+1', '+cmd', '-2+3', '@SUM(A1)', '\t=1', ' =1', '=1\n+1'];
  expect(roundTrip(hosts).map((row) => row.partition_field_value)).toEqual(
    hosts.map((host) => `'${host}`),
  );
  expect(toCsv([anomaly('a;=1+1')], [], 'UTC')).toContain('"a;=1+1"');
});
