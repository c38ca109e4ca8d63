import { createBearerDid, type DidSigner } from '../../protocols/did/bearer-did.ts';
import type { Purpose } from '../../protocols/did/types.ts';
import type { IdentityContext } from './context.ts';

/** Every DWN call of a site needs a signer, and choosing one reads two tables. A signer holds no secret. */
export function createSigners({ store, vault }: IdentityContext) {
  const chosen = new Map<string, Promise<DidSigner>>();
  store.onChange(() => chosen.clear());
  // A vault that is set up anew has other keys.
  vault.onLockChange(() => chosen.clear());

  async function choose(did: string, purpose?: Purpose): Promise<DidSigner> {
    return createBearerDid((await store.require(did)).document, vault.keys).getSigner({ purpose });
  }

  return (did: string, purpose?: Purpose): Promise<DidSigner> => {
    const key = `${purpose} ${did}`;
    const known = chosen.get(key);
    if (known) return known;
    const signer = choose(did, purpose);
    chosen.set(key, signer);
    signer.catch(() => chosen.delete(key));
    return signer;
  };
}
