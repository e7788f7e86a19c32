export { LocalClock } from './local_clock';
export { probabilityToScore } from './score';
export { SeriesModel } from './series_model';
export type * from './types';
export { LARGEST, clamp } from './numeric';
