// Preloaded into the released server. While the file WRITES_LEFT holds a number, only that many more writes
// reach LevelDB, which leaves on disk what a kill at that moment would.
const { existsSync, readFileSync, writeFileSync } = require('node:fs');
const { createRequire } = require('node:module');

const { ClassicLevel } = createRequire(process.argv[1])('classic-level');
const file = process.env.WRITES_LEFT;

for (const name of ['_put', '_del', '_batch', '_clear']) {
  const write = ClassicLevel.prototype[name];
  ClassicLevel.prototype[name] = function (...input) {
    if (existsSync(file)) {
      const left = Number(readFileSync(file, 'utf8'));
      if (left === 0) return process.nextTick(input.at(-1), new Error('The write was cut off.'));
      writeFileSync(file, String(left - 1));
    }
    return write.apply(this, input);
  };
}
