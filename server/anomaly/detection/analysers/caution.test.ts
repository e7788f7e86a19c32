import { MemoryBudget } from '../memory_budget';
import { Caution } from './caution';

/** The comparisons counted after 20 buckets that each have the given finding, and some quiet ones. */
function weighedAfter(comparisons: number, findingIn: (age: number) => object, quietBuckets = 0) {
  const caution = new Caution(new MemoryBudget(Infinity));
  const weigh = (age: number, findings: object[]) =>
    caution.weigh({ comparisons, findings, age, isFinal: true } as any);
  for (let age = 0; age < 20 + quietBuckets; age++) weigh(age, age < 20 ? [findingIn(age)] : []);
  return weigh(20 + quietBuckets, []);
}

const scattered = (age: number) => ({ key: `host-${age}`, probability: 1e-8 });

describe('caution', () => {
  it('grows, within a limit, while modest anomalies turn up all over, and then fades', () => {
    expect(weighedAfter(100, scattered)).toBeCloseTo(100 * 100);
    expect(weighedAfter(100, scattered, 1000)).toBe(100);
  });

  it('is not raised by extreme anomalies, hardly by one long incident, and never for one series', () => {
    expect(weighedAfter(100, (age) => ({ ...scattered(age), probability: 1e-40 }))).toBe(100);
    expect(weighedAfter(100, () => scattered(0))).toBeLessThan(200);
    expect(weighedAfter(1, scattered)).toBe(1);
  });
});
