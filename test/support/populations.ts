import type { seededNoise } from './detection';

type Noise = ReturnType<typeof seededNoise>;

/** Draws for the members of a population, from light tails to one without a mean. */
export const TAILS: Record<string, (noise: Noise) => number> = {
  normal: ({ normal }) => 100 + 10 * normal(),
  exponential: ({ uniform }) => -Math.log(uniform()),
  'log-normal': ({ normal }) => Math.exp(1.5 * normal()),
  'Pareto 2': ({ uniform }) => uniform() ** -0.5,
  'Pareto 1': ({ uniform }) => 1 / uniform(),
  'Zipf counts': ({ uniform }) => Math.floor(uniform() ** -0.8),
};
