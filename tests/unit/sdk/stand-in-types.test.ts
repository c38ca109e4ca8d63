import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';

test.each(['stock', 'stand-in'])('a TypeScript app passes the strict checker on the %s types', (types) => {
  const project = `tests/unit/sdk/typed-app/tsconfig.${types}.json`;
  const { stdout, status } = spawnSync('node', ['node_modules/typescript-native/bin/tsc', '-p', project]);
  expect({ errors: String(stdout), status }).toEqual({ errors: '', status: 0 });
});
