import * as v from 'valibot';
import type { Database } from '../../runtime/database/open.ts';
import { WHILE_LOCKED, walletMethod } from '../../runtime/methods.ts';
import { readPhrase } from './phrase.ts';
import type { Vault } from './vault.ts';

export const password = v.pipe(v.string(), v.maxLength(1024));
export const phrase = v.pipe(v.string(), v.maxLength(4096));

const base64Url = v.pipe(v.string(), v.regex(/^[\w-]{1,1400}$/));
const prfOutput = v.pipe(base64Url, v.length(43));

export const vaultMethods = ({ vault, db }: { vault: Vault; db: Pick<Database, 'oldRows'> }) => ({
  'sealing.progress': walletMethod(v.undefined(), async () => (await db.oldRows.progress()) ?? null),
  'vault.unlock': walletMethod(
    v.union([v.object({ passwordOrPin: password }), v.object({ prfOutput })]),
    (secret) =>
      'prfOutput' in secret ? vault.unlockWithPasskey(secret.prfOutput) : vault.unlock(secret.passwordOrPin),
    WHILE_LOCKED,
  ),
  'vault.readPhrase': walletMethod(v.object({ phrase }), (input) => readPhrase(input.phrase), WHILE_LOCKED),
  'vault.resetPassword': walletMethod(
    v.object({ phrase, password }),
    (input) => vault.resetPassword(input.phrase, input.password),
    WHILE_LOCKED,
  ),
  'vault.lock': walletMethod(v.undefined(), vault.lock, WHILE_LOCKED),
  'vault.noteActivity': walletMethod(v.undefined(), vault.noteActivity),
  'vault.checkPassword': walletMethod(v.object({ password }), (input) =>
    vault.requirePassword(input.password),
  ),
  'vault.revealPhrase': walletMethod(v.object({ password }), async (input) => {
    await vault.requirePassword(input.password);
    return vault.phrase();
  }),
  'vault.changePassword': walletMethod(v.object({ current: password, next: password }), ({ current, next }) =>
    vault.changePassword(current, next),
  ),
  'vault.setPin': walletMethod(v.object({ pin: password, password }), (input) =>
    vault.setPin(input.pin, input.password),
  ),
  'vault.removePin': walletMethod(v.undefined(), vault.removePin),
  'vault.setPasskey': walletMethod(
    v.object({ credentialId: base64Url, prfInput: base64Url, prfOutput, password }),
    ({ credentialId, prfInput, ...secrets }) =>
      vault.setPasskey({ credentialId, prfInput }, secrets.prfOutput, secrets.password),
  ),
  'vault.removePasskey': walletMethod(v.undefined(), vault.removePasskey),
  'vault.setAppInputBound': walletMethod(
    v.object({ minutes: v.pipe(v.number(), v.integer(), v.minValue(0), v.maxValue(24 * 60)) }),
    ({ minutes }) => vault.setAppInputBound(minutes),
  ),
  'vault.setAutoLock': walletMethod(
    v.object({ minutes: v.pipe(v.number(), v.integer(), v.minValue(1), v.maxValue(24 * 60)) }),
    ({ minutes }) => vault.setAutoLock(minutes),
  ),
});
