import { once } from 'node:events';
import { createServer } from 'node:http';
import type { IncomingHttpHeaders, ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';

export interface Received {
  path: string;
  headers: IncomingHttpHeaders;
  text: string;
  body: any;
}

/** An HTTP server on loopback that keeps what it is sent. Replace `answer` to make it misbehave. */
export async function startReceiver(port = 0) {
  const server = createServer(async (request, response) => {
    const raw = await text(request).catch(() => undefined);
    if (raw === undefined) return;
    const { url: path = '', headers } = request;
    const received = { path, headers, text: raw, body: raw && JSON.parse(raw) };
    receiver.requests.push(received);
    receiver.answer(response, received);
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');
  const receiver = {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    requests: [] as Received[],
    answer: (response: ServerResponse, _received: Received): unknown => response.end('ok'),
    async close() {
      server.closeAllConnections();
      await new Promise((resolve) => server.close(resolve));
    },
  };
  return receiver;
}

export type TestReceiver = Awaited<ReturnType<typeof startReceiver>>;
