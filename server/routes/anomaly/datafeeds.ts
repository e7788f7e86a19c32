import { ACKNOWLEDGED } from '../../../common/jobs';
import { durationSchema, flagSchema, jsonObjectSchema } from '../../../common/schema';
import * as service from '../../anomaly/service';
import { withStats } from '../../anomaly/stats';
import { route } from '../route';
import {
  ANYWHERE,
  indicesOptions,
  matching,
  only,
  optionsIn,
  period,
  stopping,
  withIndicesOptions,
} from './options';

const DATAFEEDS = '/_ml/datafeeds';

export const datafeedRoutes = [
  route({
    method: 'PUT',
    path: `${DATAFEEDS}/{datafeed_id}`,
    privilege: 'write',
    query: only(indicesOptions),
    body: jsonObjectSchema,
    handler: (context, { params, query, body }) =>
      service.createDatafeed(context, params.datafeed_id, withIndicesOptions(body, query)),
  }),
  route({
    method: 'GET',
    path: [DATAFEEDS, `${DATAFEEDS}/{datafeed_id}`],
    privilege: 'read',
    query: only({ ...matching, exclude_generated: flagSchema }),
    async handler(context, { params, query }) {
      const found = await service.resolveDatafeeds(
        context,
        params.datafeed_id,
        query.allow_no_match,
      );
      const datafeeds = found.map(({ datafeed }) =>
        query.exclude_generated ? service.exportDatafeed(datafeed) : datafeed,
      );
      return { count: datafeeds.length, datafeeds };
    },
  }),
  route({
    method: 'GET',
    path: [`${DATAFEEDS}/_stats`, `${DATAFEEDS}/{datafeed_id}/_stats`],
    privilege: 'read',
    query: only(matching),
    async handler(context, { params, query }) {
      const found = await service.resolveDatafeeds(
        context,
        params.datafeed_id,
        query.allow_no_match,
      );
      const datafeeds = (await withStats(context, found)).flatMap(
        (row) => row.datafeed_stats ?? [],
      );
      return { count: datafeeds.length, datafeeds };
    },
  }),
  route({
    method: 'POST',
    path: `${DATAFEEDS}/{datafeed_id}/_update`,
    privilege: 'write',
    query: only(indicesOptions),
    body: jsonObjectSchema,
    async handler(context, { params, query, body }) {
      const driver = await service.driverOfDatafeed(context, params.datafeed_id);
      return driver.updateDatafeed(withIndicesOptions(body, query));
    },
  }),
  route({
    method: ['GET', 'POST'],
    path: `${DATAFEEDS}/{datafeed_id}/_preview`,
    privilege: 'read',
    query: only(period),
    handler: async (context, { params, query }) =>
      (await service.driverOfDatafeed(context, params.datafeed_id)).previewDatafeed(query),
  }),
  route({
    method: 'POST',
    path: `${DATAFEEDS}/{datafeed_id}/_start`,
    privilege: 'write',
    ...ANYWHERE,
    async handler(context, request) {
      const options = optionsIn(request, { ...period, timeout: durationSchema });
      const driver = await service.driverOfDatafeed(context, request.params.datafeed_id);
      return driver.startDatafeed(options);
    },
  }),
  route({
    method: 'POST',
    path: `${DATAFEEDS}/{datafeed_id}/_stop`,
    privilege: 'write',
    ...ANYWHERE,
    async handler(context, request) {
      const { allow_no_match, ...options } = optionsIn(request, { ...matching, ...stopping });
      const found = await service.resolveDatafeeds(
        context,
        request.params.datafeed_id,
        allow_no_match,
      );
      await service.forEachJob(context, found, (driver) => driver.stopDatafeed(options));
      return { stopped: true };
    },
  }),
  route({
    method: 'DELETE',
    path: `${DATAFEEDS}/{datafeed_id}`,
    privilege: 'write',
    query: only({ force: flagSchema }),
    async handler(context, { params, query }) {
      await (await service.driverOfDatafeed(context, params.datafeed_id)).deleteDatafeed(query);
      return ACKNOWLEDGED;
    },
  }),
];
