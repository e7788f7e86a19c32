import { multiBucketImpact } from './multi_bucket';

it.each([
  [1e-6, 1, -5],
  [1, 1e-6, 5],
  [1e-4, 1e-4, 0],
  [1, 1, 0],
  [0, 0, 0],
  // 5 × (5 / 4) × log(10) / log(1000)
  [1e-4, 1e-5, 25 / 12],
])('gives probabilities of %d alone and %d over a run an impact of %d', (single, multi, impact) => {
  expect(multiBucketImpact(single, multi)).toBeCloseTo(impact, 10);
});
