import { HOUR } from '../../../common/duration';
import { uncluttered, contributingSpans, isolatedPoints, placeMarkers } from './series_markers';

const record = (hour: number, record_score: number, multi_bucket_impact = -5): any => ({
  timestamp: hour * HOUR,
  bucket_span: 3600,
  record_score,
  multi_bucket_impact,
  actual: [99],
});

const points = [
  { time: 0, actual: 5 },
  { time: 12 * HOUR, actual: null },
];

it('marks the point that contains an anomaly, although the next is nearer', () => {
  expect(placeMarkers(points, 12 * HOUR, [record(10, 50)])).toMatchObject([{ time: 0, y: 5 }]);
});

it('keeps the worst of a point, marks a gap at its own value, and drops what is outside', () => {
  const records = [record(-1, 90), record(1, 80), record(2, 20), record(12, 5), record(24, 90)];
  expect(placeMarkers(points, 12 * HOUR, records)).toMatchObject([
    { time: 0, record: { record_score: 80 } },
    { time: 12 * HOUR, y: 99 },
  ]);
});

it('shades the buckets behind sustained anomalies once', () => {
  const records = [record(20, 50, 2), record(22, 50, 5), record(60, 50, 1.9)];
  expect(contributingSpans(records)).toEqual([{ from: 9 * HOUR, to: 23 * HOUR }]);
});

it('finds the values that no line would show', () => {
  const sparse = [0, null, 1, 2, null].map((actual, time) => ({ time, actual }));
  expect(isolatedPoints(sparse)).toEqual([{ time: 0, actual: 0 }]);
});

it('draws the worst of markers that overlap, and any that lies apart or has another shape', () => {
  const marker = (time: number, y: number, record_score: number, multi_bucket_impact = 5): any => ({
    time,
    y,
    record: { record_score, multi_bucket_impact },
  });
  const [covered, worst, dot, higher, later] = [
    marker(0, 0, 30),
    marker(1, 0, 90),
    marker(2, 0, 10, -5),
    marker(3, 50, 10),
    marker(20, 0, 1),
  ];
  expect(uncluttered([covered, worst, dot, higher, later], { time: 5, y: 5 })).toEqual([
    worst,
    dot,
    higher,
    later,
  ]);
});
