export const median = (values: number[]) =>
  [...values].sort((a, b) => a - b)[values.length >> 1] ?? NaN;

export const report = (measure: string, figure: string | number) =>
  console.log(`${measure.padEnd(58)} ${figure}`);
