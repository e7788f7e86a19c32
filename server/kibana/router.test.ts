import { ROUTES } from '../routes';
import { FEATURE } from './feature';
import { registerRoutes } from './router';

const registered: Array<{ verb: string; config: any; handler: any }> = [];
const record = (verb: string) => (config: any, handler: any) =>
  void registered.push({ verb, config, handler });
const answer = jest.fn(async () => ({ status: 404, text: '{"error":{}}' }));
registerRoutes(
  { get: record('get'), post: record('post'), put: record('put'), delete: record('delete') },
  ROUTES,
  Promise.resolve({ product: { answer }, callerOf: () => ({}) as any }),
);

function getStatus(headers: object) {
  const { handler } = registered.find(({ config }) => config.path === '/api/tidemark/status')!;
  const events = { aborted$: { subscribe: () => ({ unsubscribe() {} }) } };
  return handler({}, { params: {}, query: {}, headers, events }, { custom: (given: any) => given });
}

test('every route demands one privilege in both of the ways that Kibana has had', () => {
  for (const { config } of registered) {
    const [privilege] = config.security.authz.requiredPrivileges;
    expect(FEATURE.privileges.all.api).toContain(privilege);
    expect(config.options.tags).toEqual([`access:${privilege}`]);
    expect(config.options.access).toBe(config.path.startsWith('/api/') ? 'public' : 'internal');
  }
});

test('read-only access reaches no PUT or DELETE, and no GET needs more', () => {
  const isOpenToReaders = ({ config }: any) =>
    FEATURE.privileges.read.api.includes(config.security.authz.requiredPrivileges[0]);
  const wrong = registered.filter(
    (route) => route.verb !== 'post' && isOpenToReaders(route) !== (route.verb === 'get'),
  );
  expect(wrong.map(({ verb, config }) => `${verb} ${config.path}`)).toEqual([]);
});

test('no two routes collide, which would stop Kibana from starting', () => {
  const shapes = registered.map(({ verb, config }) => verb + config.path.replace(/{\w+}/g, '{}'));
  expect(shapes.filter((shape, at) => shapes.indexOf(shape) !== at)).toEqual([]);
});

test('an error keeps its status and its body', async () => {
  expect(await getStatus({})).toMatchObject({
    statusCode: 404,
    body: '{"error":{}}',
    bypassErrorFormat: true,
  });
});

test('a GET with a body is refused, since Kibana would drop it', async () => {
  const { statusCode, body } = await getStatus({ 'content-length': '12' });
  expect(statusCode).toBe(400);
  expect(JSON.parse(body).error.reason).toMatch(/send it with POST/);
});
