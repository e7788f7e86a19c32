const [{ transform, modulePathIgnorePatterns }] = require('../../jest.config').projects;

module.exports = {
  rootDir: '../..',
  testMatch: ['<rootDir>/test/kibana/*.test.ts'],
  testTimeout: 600_000,
  verbose: true,
  transform,
  modulePathIgnorePatterns,
};
