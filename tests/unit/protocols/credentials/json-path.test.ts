import { expect, test } from 'vitest';
import { WalletError } from '../../../../lib/base/errors.ts';
import { selectValues } from '../../../../lib/protocols/credentials/exchange/json-path.ts';

test('a descent into a value that is nested too deeply is a refusal, not a fault of the wallet', () => {
  const nested = JSON.parse(`${'{"a":'.repeat(200)}1${'}'.repeat(200)}`);
  expect(() => selectValues('$..b', nested, () => {})).toThrow(WalletError);
});
