const job = (id, interval, terms, metrics) => ({
  id,
  index_pattern: 'logs-*',
  groups: {
    date_histogram: { field: 'time', fixed_interval: interval, time_zone: 'UTC' },
    terms: { fields: terms },
  },
  metrics: Object.entries(metrics).map(([field, kept]) => ({ field, metrics: kept })),
});

export const fine = job('fine', '7m', ['host'], { bytes: ['sum'] });
export const coarse = job('coarse', '1d', ['region'], { bytes: ['sum', 'avg'] });
