// A server that a test can kill, with waits short enough for many faults in a row.
import { tmpdir } from 'node:os';
import { startServer } from '../../../standalone/server';

const [url, indexPrefix] = process.argv.slice(2);
const settings = {
  indexPrefix,
  leaseMs: 3000,
  retryDelayMs: 100,
  requestTimeoutMs: 5000,
  stepMs: 20,
};
const logger = { info() {}, warn() {}, error: console.error };

process.on('disconnect', () => process.exit());
void startServer({
  host: '127.0.0.1',
  port: 0,
  connection: { url },
  dataDir: tmpdir(),
  settings,
  logger,
}).then((server) => process.send(server.url));
