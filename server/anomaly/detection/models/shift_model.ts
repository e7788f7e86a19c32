import clamp from 'lodash/clamp';
import orderBy from 'lodash/orderBy';
import { MAJOR_SURPRISE, normalSurprise } from '../series/score';

/** A lesser shift is not worth a look, however many series have it. In their deviations. */
const LEAST_SHIFT = 0.75;
const WARM_UP = 24;
const MEMORY = 256;
/** Series that seem independent are still taken to share this much variance. */
const LEAST_SHARED = 0.01;
/** What they share has Student's tail with these degrees of freedom. */
const FREEDOM = 12;
/** This many earlier shifts of about the same size halve a surprise. */
const PRECEDENTS = 3;
/** A shift is a precedent from this many standard errors of independent series. */
const BEYOND_CHANCE = 4;
const MAX_PEAKS = 16;
const HORIZON = 2000;
/** An episode is over after this many ordinary buckets. */
const CALM = 6;
/** The surprise that scores 35. */
const REPEAT_SURPRISE = 4.4 * Math.LN10;

interface Episode {
  peak: number;
  worst: number;
  calm: number;
  /** Whether it is left to the series' own records, or to a rule. */
  isSilent: boolean;
}

/** How the series of a fleet usually move together. */
export interface ShiftModel {
  buckets: number;
  bias: number;
  /** The variance of the mean beyond that of independent series. By chance it may be negative. */
  shared: number;
  peaks: Array<[shift: number, bucket: number]>;
  episode?: Episode;
}

export const SHIFT_MODEL_BYTES = 100 + 16 * MAX_PEAKS;

export const newShiftModel = (): ShiftModel => ({ buckets: 0, bias: 0, shared: 0, peaks: [] });

/** One bucket of a fleet. Shifts are means of the series' deviations. */
export interface Shift {
  size: number;
  whole: number;
  /** Without the series that are unsure, skipped by a rule, or far enough out to be judged alone. */
  untold: number;
  /** The number of fleets that are judged beside it. */
  comparisons: number;
}

const varianceOf = ({ shared }: ShiftModel, size: number) =>
  Math.max(shared, LEAST_SHARED) + 1 / size;

function surpriseAt(model: ShiftModel, { size, comparisons }: Shift, mean: number): number {
  const shift = Math.min(Math.abs(mean), Math.sign(mean) * (mean - model.bias));
  if (shift < LEAST_SHIFT || model.buckets < WARM_UP) return 0;
  const variance = varianceOf(model, size);
  // Satterthwaite's rule: the more of the variance is the series' own, the more normal the tail.
  const freedom = FREEDOM * (variance / (variance - 1 / size)) ** 2;
  const z = Math.sqrt(freedom * Math.log1p(shift ** 2 / variance / freedom));
  const precedents = model.peaks.filter(([peak]) => peak / mean >= 0.6).length;
  const surprise = normalSurprise(z) / (1 + (precedents / PRECEDENTS) ** 2);
  return Math.max(surprise - Math.log(comparisons), 0);
}

const isNews = ({ worst }: Episode, surprise: number) =>
  worst < REPEAT_SURPRISE ||
  surprise >= 2 * worst ||
  (surprise >= MAJOR_SURPRISE && worst < MAJOR_SURPRISE);

/** As in one series, what repeats an alarm is quietened. */
export function assessShift(model: ShiftModel, shift: Shift) {
  const { episode } = model;
  const surprise = surpriseAt(model, shift, shift.untold);
  const isRepeat = episode !== undefined && !isNews(episode, surprise);
  const most = !isRepeat ? Infinity : episode.isSilent ? 0 : REPEAT_SURPRISE;
  return { probability: Math.exp(-Math.min(surprise, most, 600)), isRepeat };
}

function followEpisode(model: ShiftModel, shift: Shift): void {
  const { whole, untold } = shift;
  if (Math.abs(whole - model.bias) >= LEAST_SHIFT) {
    const episode = (model.episode ??= { peak: 0, worst: 0, calm: 0, isSilent: false });
    const surprise = surpriseAt(model, shift, whole);
    if (isNews(episode, surprise)) {
      episode.isSilent = Math.abs(untold) < LEAST_SHIFT;
      episode.worst = Math.max(episode.worst, surprise);
    }
    if (Math.abs(whole) > Math.abs(episode.peak)) episode.peak = whole;
    // Chance alone takes a small or lively fleet this far, which must not prolong an episode.
    if (Math.abs(whole) > 2 * Math.sqrt(varianceOf(model, shift.size))) episode.calm = 0;
  }
  if (!model.episode || model.episode.calm++ < CALM) return;
  const peaks = model.peaks.filter(([, bucket]) => model.buckets - bucket < HORIZON);
  const { peak } = model.episode;
  if (Math.abs(peak) * Math.sqrt(shift.size) > BEYOND_CHANCE) peaks.push([peak, model.buckets]);
  model.peaks = orderBy(peaks, ([one]) => Math.abs(one), 'desc').slice(0, MAX_PEAKS);
  delete model.episode;
}

export function learnShift(model: ShiftModel, shift: Shift): void {
  followEpisode(model, shift);
  const limit = model.buckets < WARM_UP ? Infinity : 3 * Math.sqrt(varianceOf(model, shift.size));
  const error = clamp(shift.whole - model.bias, -limit, limit);
  const rate = 1 / Math.min(++model.buckets, MEMORY);
  model.bias += rate * error;
  model.shared += rate * (error ** 2 - 1 / shift.size - model.shared);
}
