import { parseDateInterval, TimeGrid, toIntervalOptions } from '../../../common/date_interval';
import { DAY } from '../../../common/duration';
import { useTidemark } from '../../support/tidemark';

const tidemark = useTidemark();
const INTERVALS = ['25m', '60m', '90m', '7h', '24h', '3d', '1h', '1d', '1w', '1M', '1q'];

it.each([
  ['Europe/Berlin', '2021-03-28'],
  ['Europe/Berlin', '2021-10-31'],
  ['America/Sao_Paulo', '2017-10-15'],
  ['America/Sao_Paulo', '2018-02-18'],
  ['America/Havana', '2019-11-03'],
  ['Australia/Lord_Howe', '2020-04-05'],
  ['Australia/Lord_Howe', '2020-10-04'],
  ['Pacific/Apia', '2011-12-30'],
  ['-03:30', '1969-12-31'],
])('begins buckets where the cluster does, in %s around %s', async (time_zone, day) => {
  const times = Array.from({ length: 144 }, (_, i) => Date.parse(day) - DAY + (i * DAY) / 72);
  const source = await tidemark.createIndex(
    `${time_zone.replace(/\W/g, '').toLowerCase()}${day}`,
    { time: 'date' },
    times.map((time) => ({ time: new Date(time).toISOString() })),
  );
  for (const text of INTERVALS) {
    const interval = parseDateInterval({ interval: text });
    const date_histogram = {
      field: 'time',
      time_zone,
      min_doc_count: 1,
      ...toIntervalOptions(interval),
    };
    const { aggregations } = await tidemark.cluster.post(`/${source}/_search`, {
      size: 0,
      aggs: { t: { date_histogram } },
    });
    const starts = aggregations.t.buckets.flatMap(({ key, doc_count }: any) =>
      Array(doc_count).fill(key),
    );
    const grid = new TimeGrid(interval, time_zone);
    expect([text, times.map((time) => grid.floor(time))]).toEqual([text, starts]);
  }
});
