import { generatePhrase } from '../../../lib/features/vault/phrase.ts';
import { createVault } from '../../../lib/features/vault/vault.ts';
import { baseServices } from '../../support/base-services.ts';
import { memoryPlatform } from '../../support/platform.ts';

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

function restart(wallet, stores) {
  const base = baseServices({ name: wallet.db.name, platform: memoryPlatform(stores) });
  return { ...base, vault: createVault(base) };
}

export const restartWorker = (wallet) => restart(wallet, wallet.platform);
export const restartBrowser = (wallet) => restart(wallet, { local: wallet.platform.local });
