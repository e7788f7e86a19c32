import * as z from 'zod';
import { entityParam, isForwards, resultsViewSchema, spanParam } from '../explorer/view';

export const seriesViewSchema = resultsViewSchema.extend({
  detector: z.int().nonnegative().default(0),
  entities: z.array(entityParam).default([]),
  /** The part of the time range that the large chart shows. */
  zoom: spanParam.refine(isForwards).optional(),
  forecast: z.string().optional(),
});

export type SeriesView = z.output<typeof seriesViewSchema>;
