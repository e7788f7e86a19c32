const Sequencer = require('@jest/test-sequencer').default;

const SLOW_FOLDERS = [/test.integration.(faults|cli)/, /test.browser/, /test.integration/, /./];

const rankOf = ({ path }) => SLOW_FOLDERS.findIndex((folder) => folder.test(path));

/** In a new clone Jest knows only the files' sizes, and would end on a slow file with idle workers. */
module.exports = class extends Sequencer {
  async sort(tests) {
    return (await super.sort(tests)).sort((a, b) => rankOf(a) - rankOf(b));
  }
};
