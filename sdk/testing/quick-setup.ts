import { eventually } from './eventually.ts';
import type { SetUp } from './onboarding.ts';
import type { Call } from './wallet-calls.ts';

interface VaultStatus {
  state: string;
  setup?: { problem?: string };
}

export const isSetUp = async (call: Call): Promise<boolean> =>
  (await call<VaultStatus>('vault.status')).state !== 'missing';

/** Takes the steps of "Create a new wallet", and resolves the new phrase and the first identity. */
export async function createWallet(
  call: Call,
  { password, relayUrl, serverUrl, providers }: Omit<SetUp, 'phrase'> & { providers: string[] },
): Promise<{ phrase: string; did: string }> {
  await call('setup.create', { password });
  const { phrase, positions } = await call<{ phrase: string; positions: number[] }>('setup.phrase');
  await call('setup.confirmPhrase', { words: positions.map((position) => phrase.split(' ')[position - 1]) });
  await call('setup.finish', { name: 'Personal', server: serverUrl, relays: [relayUrl] });
  await eventually('the setup to end', async () => {
    const { setup } = await call<VaultStatus>('vault.status');
    if (setup?.problem) throw new Error(setup.problem);
    return setup ? undefined : true;
  });
  for (const pfiDid of providers) await call('provider.add', { pfiDid });
  const { did } = await call<{ did: string }>('identity.active');
  return { phrase, did };
}
