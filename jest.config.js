const transform = {
  '\\.[jt]sx?$': [
    '@swc/jest',
    { jsc: { target: 'es2022', transform: { react: { runtime: 'classic' } } } },
  ],
};
const shared = {
  transform,
  // Reading a global inside Jest's sandbox is slow enough to triple the time of numeric code.
  sandboxInjectedGlobals:
    'Array Float32Array Float64Array Infinity JSON Map Math Number Object Set String'.split(' '),
  modulePathIgnorePatterns: ['<rootDir>/(dist|build|\\.cache|\\.tidemark)/'],
};
const onCluster = {
  ...shared,
  globalSetup: '<rootDir>/test/support/start_cluster.ts',
  globalTeardown: '<rootDir>/test/support/stop_cluster.ts',
};

module.exports = {
  testTimeout: 120_000,
  testSequencer: './test/support/slowest_first.js',
  // A new worker compiles every module again, so replace one only when it has grown large.
  workerIdleMemoryLimit: '1500MB',
  projects: [
    {
      ...shared,
      displayName: 'unit',
      testMatch: ['<rootDir>/{bench,common,public,scripts,server,standalone}/**/*.test.ts'],
    },
    {
      ...shared,
      displayName: 'components',
      testEnvironment: 'jsdom',
      testMatch: ['<rootDir>/{public,standalone}/**/*.test.tsx'],
      setupFilesAfterEnv: ['@testing-library/jest-dom', '<rootDir>/test/support/react_warnings.ts'],
      moduleNameMapper: { '^@elastic/eui$': '@elastic/eui/test-env' },
    },
    {
      ...onCluster,
      displayName: 'integration',
      testMatch: ['<rootDir>/test/integration/**/*.test.ts'],
    },
    { ...onCluster, displayName: 'browser', testMatch: ['<rootDir>/test/browser/**/*.test.ts'] },
  ],
};
