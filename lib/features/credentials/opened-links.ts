import { WalletError } from '../../base/errors.ts';
import { createKeyedLock } from '../../base/locks.ts';
import type { KeyValueStore } from '../../runtime/platform/types.ts';
import type { OpenedLink } from '../links/links.ts';

const MOST_LINKS = 10;

/**
 * Links that wait for the user, in the browser's memory, so that one may be opened while the wallet is locked.
 * `Read` is what was fetched for a link. It is kept, since some links work only once.
 */
export function createOpenedLinks<Read>(session: KeyValueStore, name: string) {
  type Entry = OpenedLink & { id: string; read?: Read };
  const inTurn = createKeyedLock();
  const all = async (): Promise<Entry[]> => (await session.get<Entry[]>(name)) ?? [];
  const change = (edit: (entries: Entry[]) => Entry[]): Promise<void> =>
    inTurn(name, async () => session.set(name, edit(await all()).slice(-MOST_LINKS)));

  return {
    /** The same link again gets the same id. */
    async keep(opened: OpenedLink): Promise<string> {
      const known = (await all()).find(
        ({ link, origin }) => link === opened.link && origin === opened.origin,
      );
      const id = known?.id ?? crypto.randomUUID();
      if (!known) await change((entries) => [...entries, { ...opened, id }]);
      return id;
    },

    read: (id: string, fetch: (opened: OpenedLink) => Promise<Read>): Promise<Read> =>
      inTurn(id, async () => {
        const entry = (await all()).find((one) => one.id === id);
        if (!entry) throw new WalletError('invalidRequest', 'This link is no longer open. Open it again.');
        if (entry.read) return entry.read;
        const read = await fetch(entry);
        await change((entries) => entries.map((one) => (one.id === id ? { ...one, read } : one)));
        return read;
      }),

    forget: (id: string): Promise<void> => change((entries) => entries.filter((one) => one.id !== id)),
  };
}
