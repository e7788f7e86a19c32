/** A schedule as people say it. Times are in UTC, and weekdays count from Sunday as 1. */
export interface PlainSchedule {
  every: 'minutes' | 'hour' | 'day' | 'week' | 'month';
  step: number;
  minute: number;
  hour: number;
  weekday: number;
  day: number;
}

/** Only steps that divide an hour keep even across it. */
export const MINUTE_STEPS = [1, 2, 5, 10, 15, 20, 30];
/** Every month has these days. */
export const LAST_SURE_DAY = 28;

export const DEFAULT_SCHEDULE: PlainSchedule = {
  every: 'hour',
  step: 15,
  minute: 0,
  hour: 0,
  weekday: 1,
  day: 1,
};

export function toCron({ every, step, minute, hour, weekday, day }: PlainSchedule): string {
  return {
    minutes: `0 ${step === 1 ? '*' : `*/${step}`} * * * ?`,
    hour: `0 ${minute} * * * ?`,
    day: `0 ${minute} ${hour} * * ?`,
    week: `0 ${minute} ${hour} ? * ${weekday}`,
    month: `0 ${minute} ${hour} ${day} * ?`,
  }[every];
}

/** The plain choice that gives exactly this expression, if there is one. */
export function toPlain(cron: string): PlainSchedule | undefined {
  const [, minute = '', hour, day, , weekday] = cron.split(' ');
  const within = (text: string | undefined, min: number, max: number) =>
    Number.isInteger(Number(text)) && Number(text) >= min && Number(text) <= max
      ? Number(text)
      : min;
  const step = minute === '*' ? 1 : Number(minute.slice('*/'.length));
  const parts = {
    step: MINUTE_STEPS.includes(step) ? step : DEFAULT_SCHEDULE.step,
    minute: within(minute, 0, 59),
    hour: within(hour, 0, 23),
    weekday: within(weekday, 1, 7),
    day: within(day, 1, LAST_SURE_DAY),
  };
  return (['minutes', 'hour', 'day', 'week', 'month'] as const)
    .map((every) => ({ every, ...parts }))
    .find((candidate) => toCron(candidate) === cron);
}
