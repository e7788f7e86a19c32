// Usage: npm run soak. TIDEMARK_FAULTS sets the number of faults, TIDEMARK_SEED their moments.
const { ensureInstalled, run } = require('./checkout');

ensureInstalled();
run(process.execPath, ['node_modules/jest/bin/jest.js', '--verbose', 'test/integration/faults'], {
  env: { TIDEMARK_FAULTS: '200', ...process.env },
});
