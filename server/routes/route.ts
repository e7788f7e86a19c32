import type { Readable } from 'node:stream';
import * as z from 'zod';
import { INTERNAL_API, PUBLIC_API } from '../../common/api_paths';
import { validate } from '../../common/schema';
import type { HttpMethod } from '../ports';
import type { RequestContext } from '../request_context';
import { readJsonBody } from './json_body';

/** A request as a host hands it over. Parameters are decoded; the body is unread. */
export interface RawRequest {
  params: Record<string, string>;
  query: Record<string, unknown>;
  body?: Readable;
}

/** What a handler returns to answer with something other than JSON. */
export class TextAnswer {
  constructor(
    readonly contentType: string,
    readonly text: string,
  ) {}
}

export interface Route {
  methods: HttpMethod[];
  /** Whole paths, with `{name}` for parameters. */
  paths: string[];
  internal: boolean;
  privilege: 'read' | 'write';
  handle(context: RequestContext, request: RawRequest): Promise<unknown>;
}

type ParamNames<Path> = Path extends `${string}{${infer Name}}${infer Rest}`
  ? Name | ParamNames<Rest>
  : never;

type MissingFromSome<Path, Name> = Path extends unknown ? Exclude<Name, ParamNames<Path>> : never;

/** A parameter that only some of a route's paths have is optional. */
type Params<Path, Optional = MissingFromSome<Path, ParamNames<Path>>> = {
  [Name in ParamNames<Path>]: Name extends Optional ? string | undefined : string;
};

interface RouteSpec<Path extends string, Query, Body> {
  method: HttpMethod | HttpMethod[];
  /** Under `/api/tidemark`, or `/internal/tidemark` if `internal`. */
  path: Path | Path[];
  internal?: boolean;
  privilege: Route['privilege'];
  /** Without a schema, any parameter is refused. */
  query?: z.ZodType<Query>;
  /** An absent body counts as `{}`. Without a schema, any field is refused. */
  body?: z.ZodType<Body>;
  handler(
    context: RequestContext,
    request: { params: Params<Path>; query: Query; body: Body },
  ): Promise<unknown>;
}

const nothing = z.strictObject({});

export function route<const Path extends string, Query = unknown, Body = unknown>(
  spec: RouteSpec<Path, Query, Body>,
): Route {
  const { internal = false, privilege } = spec;
  return {
    methods: [spec.method].flat(),
    paths: [spec.path].flat().map((path) => (internal ? INTERNAL_API : PUBLIC_API) + path),
    internal,
    privilege,
    async handle(context, request) {
      const json = await readJsonBody(request.body);
      return spec.handler(context, {
        params: request.params as Params<Path>,
        query: validate<unknown>(spec.query ?? nothing, request.query, 'query string') as Query,
        body: validate<unknown>(spec.body ?? nothing, json, 'request body') as Body,
      });
    },
  };
}
