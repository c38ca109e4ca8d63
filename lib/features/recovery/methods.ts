import * as v from 'valibot';
import { fromBase64Url } from '../../base/bytes.ts';
import { takeOfferedFile } from '../../base/offered-files.ts';
import type { Database } from '../../runtime/database/open.ts';
import { isFromNewerVersion } from '../../runtime/database/version-guard.ts';
import { WHILE_LOCKED, walletMethod } from '../../runtime/methods.ts';
import type { Identities } from '../identities/identities.ts';
import { password, phrase } from '../vault/methods.ts';
import type { Vault } from '../vault/vault.ts';
import { LONGEST_PREAMBLE, readPreamble } from './backup/envelope.ts';
import { isListBackedUp } from './list-locations.ts';
import type { Recovery } from './recovery.ts';

interface Services {
  db: Database;
  vault: Vault;
  identities: Identities;
  recovery: Recovery;
}

const text = v.pipe(v.string(), v.maxLength(500));
const ofIdentity = v.object({ did: v.string() });
const bytes = v.pipe(v.string(), v.maxLength(2 * LONGEST_PREAMBLE), v.transform(fromBase64Url));

export const recoveryMethods = ({
  recovery: { setup, saving, loading, identityList, restorer, leftovers, removal, recoverability },
  identities,
  vault,
  db,
}: Services) => ({
  /** It is here because the screens must learn in one answer whether the setup has ended. */
  'vault.status': walletMethod(
    v.undefined(),
    async () => {
      const status = (await isFromNewerVersion(db)) ? { state: 'tooNew' as const } : await vault.status();
      const isSound = status.state === 'locked' || status.state === 'unlocked';
      return { ...status, setup: isSound ? await setup.status() : undefined };
    },
    WHILE_LOCKED,
  ),
  'setup.create': walletMethod(v.object({ password }), (input) => setup.create(input.password), WHILE_LOCKED),
  'setup.restore': walletMethod(
    v.object({ phrase, password }),
    (input) => setup.restore(input.phrase, input.password),
    WHILE_LOCKED,
  ),
  'setup.startOver': walletMethod(v.undefined(), setup.startOver, WHILE_LOCKED),
  'setup.phrase': walletMethod(v.undefined(), setup.newPhrase),
  'setup.confirmPhrase': walletMethod(v.object({ words: v.array(text) }), ({ words }) =>
    setup.confirmPhrase(words),
  ),
  'setup.finish': walletMethod(
    v.object({
      name: text,
      server: v.optional(text),
      relays: v.array(text),
      searchFurther: v.optional(v.boolean()),
    }),
    setup.finish,
  ),
  'setup.changeServers': walletMethod(v.undefined(), setup.changeServers),
  'setup.continueEmpty': walletMethod(v.undefined(), setup.continueEmpty),

  'backup.status': walletMethod(v.undefined(), async () => ({
    lastSavedAt: await saving.lastSavedAt(),
    isListBackedUp: isListBackedUp(await identities.list()),
    listProblem: identityList.problem(),
  })),
  'backup.recoverability': walletMethod(ofIdentity, ({ did }) => recoverability(did)),
  'backup.searchAgain': walletMethod(v.undefined(), restorer.searchAgain),
  'backup.prepareFile': walletMethod(v.object({ password }), (input) => saving.prepare(input.password)),
  'backupProgress.saving': walletMethod(v.undefined(), saving.progress),
  'backup.cancelSave': walletMethod(v.undefined(), saving.cancel),
  'backup.noteSaved': walletMethod(v.object({ name: text }), ({ name }) => saving.noteSaved(name)),
  'backup.checkFile': walletMethod(
    v.object({ start: bytes }),
    ({ start }) => void readPreamble(start),
    WHILE_LOCKED,
  ),
  'backup.beginRestore': walletMethod(
    v.object({ offeredFile: text, password, phrase: v.optional(phrase) }),
    async ({ offeredFile, ...secret }) => loading.begin(await takeOfferedFile(offeredFile), secret),
    WHILE_LOCKED,
  ),
  'backup.readMore': walletMethod(v.object({ id: text }), ({ id }) => loading.readMore(id), WHILE_LOCKED),
  'backup.finishRestore': walletMethod(v.object({ id: text }), ({ id }) => loading.finish(id), WHILE_LOCKED),
  'backupProgress.restoring': walletMethod(v.undefined(), loading.progress, {
    whileLocked: true,
    whileStopped: true,
  }),

  'identity.remove': walletMethod(
    v.object({
      did: v.string(),
      password,
      from: v.optional(v.picklist(['thisDevice', 'allDevices']), 'thisDevice'),
    }),
    async (input) => {
      await vault.requirePassword(input.password);
      await removal.remove(input.did, input.from);
    },
  ),
  'backup.previewRemoval': walletMethod(ofIdentity, ({ did }) => removal.preview(did)),
  'backup.removalNotices': walletMethod(v.undefined(), removal.notices),
  'backup.dismissRemovals': walletMethod(v.undefined(), removal.dismiss),
  'backup.keepIdentity': walletMethod(ofIdentity, ({ did }) => removal.keep(did)),

  'leftover.list': walletMethod(v.undefined(), leftovers.list),
  'leftover.erase': walletMethod(ofIdentity, ({ did }) => leftovers.erase(did)),
});
