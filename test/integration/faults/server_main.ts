// A server that a test can kill. It does what the parent's messages say, and answers each.
import { tmpdir } from 'node:os';
import { createChannels } from '../../../server/alerts/channels';
import { startServer } from '../../../standalone/server';
import { takeOverClock } from './clock';

const { connection, settings, channels } = JSON.parse(process.argv[2]);
const logger = { info() {}, warn() {}, error: console.error };
const options = { host: '127.0.0.1', port: 0, dataDir: tmpdir(), connection, settings, logger };
const clock = takeOverClock();
let server;

const commands = {
  async start(now?: number) {
    if (now) clock.set(now);
    server = await startServer({
      ...options,
      channels: createChannels(channels),
      encryptionKey: settings.indexPrefix.repeat(4),
    });
    return server.url;
  },
  async stop() {
    await server?.stop();
    server = undefined;
  },
  skip: clock.skip,
};

process.on('disconnect', () => process.exit());
process.on('message', async ([name, value]) => process.send([await commands[name](value)]));
