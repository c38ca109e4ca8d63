import { generatePhrase } from '../../../lib/vault/phrase.ts';
import { createVault } from '../../../lib/vault/vault.ts';
import { baseServices } from '../../support/base-services.ts';

export const PASSWORD = 'correct horse battery';

// The real cost takes most of a second for each try.
const QUICK = { memoryKiB: 1024, passes: 1, lanes: 1 };

/** Makes and unlocks the vault of these services. Resolves its phrase. */
export async function setUpVault({ vault }, phrase = generatePhrase()) {
  await vault.create({ phrase, password: PASSWORD, cost: QUICK });
  return phrase;
}

/** The base services with an unlocked vault. */
export async function unlockedVault({ phrase = generatePhrase(), base = baseServices() } = {}) {
  const services = { ...base, vault: createVault(base) };
  return { ...services, phrase: await setUpVault(services, phrase) };
}
