// Showing a held credential of any format to one verifier.
import { WalletError } from '../../base/errors.ts';
import { createKeyedLock } from '../../base/locks.ts';
import { decodeCredential } from '../../protocols/credentials/credential.ts';
import { describeCredential } from '../../protocols/credentials/describe.ts';
import { FORMATS } from '../../protocols/credentials/formats/index.ts';
import type { PresentationRequest } from '../../protocols/credentials/formats/types.ts';
import type { IdentityDirectory } from '../identities/types.ts';
import type { CredentialStore } from './credential-store.ts';
import { chooseCopy } from './history.ts';
import { holderSigner } from './holder-keys.ts';

export function createPresenter(store: CredentialStore, identities: IdentityDirectory) {
  const inTurn = createKeyedLock();

  /** Picks a copy, signs its presentation and writes the history. `recipient` is as the user will read it. */
  return (did: string, id: string, request: PresentationRequest & { recipient: string }): Promise<string> =>
    inTurn(id, async () => {
      const { card } = await store.get(did, id);
      if (!card.usable) throw new WalletError('unavailable', 'A chosen credential is no longer valid.');
      const { recipient, paths } = request;
      const copies = await store.copies(did, id);
      const copy = chooseCopy(copies.length, await store.history.list(did, id), recipient);
      const { jwt, key } = copies[copy] ?? copies[0];
      const credential = decodeCredential(jwt);
      // The card's validity is that of the first copy. Each other has its own dates and status.
      if (copy > 0) await store.accept(did, credential, card.source, key && [key]);
      const format = FORMATS[credential.format];
      const isSelective = credential.format === 'dc+sd-jwt';
      const signer = isSelective
        ? key && (await holderSigner(key))
        : await identities.signer(did, 'authentication');
      const presentation = await format.present(credential, request, signer);
      const claims = isSelective
        ? describeCredential(format.disclose(credential, paths)).facts.map(([label]) => label)
        : undefined;
      await store.history.add(did, { credentialId: id, recipient, copy, claims });
      return presentation;
    });
}
