import { createChannels } from '.';

const url = 'http://127.0.0.1:1/hunter2';
const mail = { type: 'email', host: '127.0.0.1', from: 'a@x.test', to: 'b@x.test' };

test('a channel shows who may use it, and none of its settings', () => {
  const channels = createChannels({ ops: { type: 'slack', url, allow: { roles: 'sre' } } });
  expect(JSON.stringify([...channels])).toBe(
    '[["ops",{"type":"slack","allow":{"roles":["sre"]}}]]',
  );
  expect(createChannels(undefined).size).toBe(0);
});

test.each([
  [{ url }, /\[type\]: expected one of "webhook"\|"slack"/],
  [url, /the channel: expected object/],
  [{ type: 'webhook' }, /\[url\] is required/],
  [{ type: 'webhook', url: 'ftp://127.0.0.1/hunter2' }, /\[url\]: must be an http or https URL/],
  [{ type: 'webhook', url: 'http://a:hunter2%@127.0.0.1' }, /percent-encoded/],
  [{ type: 'webhook', url, secert: 'hunter2' }, /unknown field \[secert\]/],
  [{ type: 'webhook', url, secret: 'whsec_hunter2!' }, /\[secret.0\]: must be base64/],
  [{ type: 'webhook', url, headers: { key: 'hunter2\n' } }, /\[headers.key\]: must be one line/],
  [{ type: 'webhook', url, headers: { 'key: hunter2': '' } }, /\[headers\]: names may hold/],
  [{ type: 'webhook', url, ca: '/absent/hunter2' }, /\[ca\]: the file cannot be read \(ENOENT\)/],
  [{ type: 'webhook', url, ca: __filename }, /\[ca\]: must be a PEM certificate/],
  [{ type: 'webhook', url, allow: {} }, /\[allow\]: must name users or roles/],
  [{ type: 'pagerduty', url }, /\[routing_key\] is required/],
  [{ type: 'alertmanager' }, /\[url\] is required/],
  [{ type: 'alertmanager', url, labels: { 'a-b': 'c' } }, /\[labels\]: names may hold/],
  [{ ...mail, password: 'hunter2' }, /needs both user and password/],
  [{ ...mail, host: 'smtp://a:hunter2@127.0.0.1' }, /\[host\]: must be a host name alone/],
  [{ ...mail, to: ['b@x.test', 'hunter2'] }, /\[to.1\]: must be one address/],
])('%j is refused by its cause, and no value is quoted', (ops, cause) => {
  expect(() => createChannels({ ops })).toThrow(cause);
  expect(() => createChannels({ ops })).toThrow(/^The channel \[ops\] (?![^]*hunter2)/);
});

test.each([
  [[{ type: 'slack', url }], /^Channels must be given by name/],
  [{ type: 'slack', url }, /^Channels must be given by name/],
  [{ [url]: { type: 'slack' } }, /^The name of channel 1 must be/],
])('%j is no set of channels', (channels, cause) => {
  expect(() => createChannels(channels)).toThrow(cause);
});
