import { WalletError } from '../../base/errors.ts';
import { createKeyedLock } from '../../base/locks.ts';
import { readAnchor } from '../../protocols/credentials/issuers/anchors.ts';
import type { Changes } from '../../runtime/changes.ts';
import type { CredentialSettings } from './tables.ts';

const MOST_ANCHORS = 100;

/** The issuers and certificate authorities that the user trusts. The wallet comes with none. */
export function createTrustAnchors({ db, changes }: { db: CredentialSettings; changes: Changes }) {
  const setting = db.setting['credentials.trustAnchors'];
  const inTurn = createKeyedLock();
  const without = async (value: string) => (await setting.get()).filter((anchor) => anchor.value !== value);

  return {
    list: () => setting.get(),

    add: (text: string): Promise<void> =>
      inTurn('anchors', async () => {
        const anchor = await readAnchor(text);
        const others = await without(anchor.value);
        if (others.length >= MOST_ANCHORS) {
          throw new WalletError(
            'tooLarge',
            `You can trust at most ${MOST_ANCHORS} issuers. Remove one first.`,
          );
        }
        await setting.set([...others, anchor]);
        changes.emit('credential');
      }),

    remove: (value: string): Promise<void> =>
      inTurn('anchors', async () => {
        await setting.set(await without(value));
        changes.emit('credential');
      }),
  };
}
