// The providers that an identity has added. The list is synced, so balances follow it to a new device.
import * as v from 'valibot';
import { readTypedDid } from '../../protocols/did/typed.ts';
import { locatePfi } from '../../protocols/tbdex/pfi.ts';

import type { PaymentDependencies } from './dependencies.ts';

const ProviderSchema = v.object({
  version: v.literal(1),
  did: v.string(),
  name: v.string(),
  host: v.string(),
});

export type Provider = v.InferOutput<typeof ProviderSchema>;

export interface Providers {
  list(did: string): Promise<Provider[]>;
  /** Looks a provider up without adding it. */
  describe(typedDid: string): Promise<Provider>;
  /** Adding one again changes nothing, but for a name that is given. */
  add(did: string, typedDid: string, name?: string): Promise<Provider>;
  remove(did: string, pfiDid: string): Promise<void>;
}

export function createProviders({ privateRecords, resolver, changes }: PaymentDependencies): Providers {
  const records = privateRecords.collection('providers', ProviderSchema);

  function announce(): void {
    changes.emit('provider');
    changes.emit('balance');
  }
  records.onChange(announce);

  async function describe(typedDid: string): Promise<Provider> {
    const { did, name, host } = await locatePfi(resolver, readTypedDid(typedDid));
    return { version: 1, did, name: name ?? host, host };
  }

  return {
    describe,
    async list(did) {
      const providers = (await records.list(did)).map(({ value }) => value);
      return providers.sort((first, second) => first.name.localeCompare(second.name));
    },
    async add(did, typedDid, name) {
      const known = await records.get(did, readTypedDid(typedDid));
      if (known && !name) return known;
      const found = known ?? (await describe(typedDid));
      const provider = { ...found, name: name || found.name };
      await records.put(did, provider.did, provider);
      return provider;
    },
    remove: (did, pfiDid) => records.delete(did, pfiDid),
  };
}
