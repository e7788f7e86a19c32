#!/usr/bin/env node
const { existsSync } = require('node:fs');
const { join } = require('node:path');

const root = join(__dirname, '..');

if (Number.parseInt(process.versions.node) < 20) {
  console.error(`Tidemark needs Node 20 or later, and this is ${process.version}.`);
  process.exit(1);
}

// An installed package has no scripts, and is already built.
const checkout = join(root, 'scripts', 'checkout.js');
if (existsSync(checkout)) require(checkout).prepareCommand(process.argv[2]);

require(join(root, 'dist', 'main.js'));
