import { WalletError } from '../common/errors.ts';
import type { DidDocument } from '../did/types.ts';
import type { IdentityContext } from './context.ts';
import { cleanName } from './profile.ts';
import { withEdit } from './revisions.ts';
import { hasEditableDocument, normalizeServers, withServers } from './servers.ts';

/** The user's changes to an identity. Each is stored at once, and published in the background. */
export function createEditor({ store, vault, publisher, indexes }: IdentityContext) {
  async function editDocument(did: string, edit: (document: DidDocument) => DidDocument): Promise<void> {
    await store.update(did, (row) => withEdit(vault.keys, { ...row, notice: undefined }, edit(row.document)));
    publisher.publishSoon(did);
  }

  return {
    /** A picture of null removes it. Neither is ever published. */
    async setProfile(
      did: string,
      { name, picture }: { name?: string; picture?: string | null },
    ): Promise<void> {
      await store.update(did, (row) => ({
        ...row,
        name: cleanName(name ?? row.name),
        picture: picture === null ? undefined : (picture ?? row.picture),
      }));
    },

    async setServers(did: string, typed: string[]): Promise<void> {
      const servers = normalizeServers(typed);
      if (hasEditableDocument(did)) await editDocument(did, (document) => withServers(document, servers));
      else await store.update(did, (row) => ({ ...row, servers }));
    },

    async remove(did: string): Promise<void> {
      const { derivationIndex = -1 } = await store.require(did);
      if (derivationIndex === 0) {
        throw new WalletError(
          'invalidRequest',
          'The first identity stays: recovery finds the others through it.',
        );
      }
      await indexes.reserveBelow(derivationIndex + 1);
      await store.remove(did);
    },
  };
}
