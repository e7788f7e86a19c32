import { parseConsoleRequests } from './console_request';

it('reads several requests with comments, triple quotes and old paths', () => {
  const text = `# A job and its datafeed
PUT _xpack/ml/anomaly_detectors/web?pretty
{ "description": "see http://x/#y" } // trailing
put /_data_frame/transforms/t
{ "script": """emit("a\\b")
POST this stays""" }
POST kbn:/api/tidemark/_transform/t/_start`;
  expect(parseConsoleRequests(text)).toEqual([
    { method: 'PUT', path: '/_ml/anomaly_detectors/web', body: { description: 'see http://x/#y' } },
    { method: 'PUT', path: '/_transform/t', body: { script: 'emit("a\\b")\nPOST this stays' } },
    { method: 'POST', path: '/_transform/t/_start', body: {} },
  ]);
});

it('reads bare JSON, and refuses what is not JSON', () => {
  expect(parseConsoleRequests('{"a":1}')).toEqual([{ body: { a: 1 } }]);
  expect(() => parseConsoleRequests('{"a":')).toThrow();
});
