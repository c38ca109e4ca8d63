// Credentials that issuers offer over OpenID4VCI. An issuance stays on this device: its codes work once.
import { guardForOrigin } from '../../../base/addresses.ts';
import { WalletError } from '../../../base/errors.ts';
import { createKeyedLock } from '../../../base/locks.ts';
import { DAY } from '../../../base/time.ts';
import { cleanTyped } from '../../../base/typed.ts';
import {
  fetchOffer,
  PRE_AUTHORIZED,
  type TransactionCode,
} from '../../../protocols/credentials/openid4vci/offer.ts';
import {
  finishSignIn,
  redeemOffer,
  startSignIn,
  type Token,
} from '../../../protocols/credentials/openid4vci/tokens.ts';
import type { Changes } from '../../../runtime/changes.ts';
import type { Platform } from '../../../runtime/platform/types.ts';
import type { Tasks } from '../../../runtime/tasks.ts';
import type { IdentityDirectory } from '../../identities/types.ts';
import type { Links, OpenedLink } from '../../links/links.ts';
import type { Keyring } from '../../vault/types.ts';
import type { CredentialStore } from '../credential-store.ts';
import { createOpenedLinks } from '../opened-links.ts';
import type { CredentialTables } from '../tables.ts';
import { guardForSource } from '../validity.ts';
import { clientOf, collect } from './collecting.ts';
import { type FetchedOffer, isOpen, prepareIssuance, viewOf } from './reading.ts';
import type { Issuance, IssuanceView } from './types.ts';

export interface OfferDependencies {
  db: CredentialTables;
  platform: Platform;
  changes: Changes;
  tasks: Tasks;
  vault: Keyring;
  links: Links;
  identities: IdentityDirectory;
}

async function fetchFor({ link, origin }: OpenedLink): Promise<FetchedOffer> {
  const guard = guardForSource(origin);
  const { offer, fetchedFrom } = await fetchOffer(link, guard);
  const first = new URL(fetchedFrom ?? offer.credential_issuer);
  guard(first);
  return { offer, clickedOn: origin, source: origin ?? first.origin };
}

/** Checked here, since an issuer allows only a few wrong tries. */
function readCode({ input_mode: mode, length }: TransactionCode, typed = ''): string {
  const code = mode === 'numeric' ? cleanTyped(typed).normalize('NFKC').replace(/[\s-]/g, '') : typed.trim();
  if (code === '') throw new WalletError('invalidRequest', 'Enter the code that the issuer sent you.');
  if (length && code.length !== length)
    throw new WalletError('invalidRequest', `The code has ${length} characters.`);
  return code;
}

export function createOffers(dependencies: OfferDependencies, credentialStore: CredentialStore) {
  const { db, platform, changes, tasks, vault, links, identities } = dependencies;
  const { credentialIssuances: table } = db;
  const opened = createOpenedLinks<FetchedOffer>(platform.session, 'credential.offers');
  const inTurn = createKeyedLock();
  const save = async (issuance: Issuance): Promise<void> => void (await table.put(issuance));

  links.handle('offer', async (link) => `/offer?request=${await opened.keep(link)}`);

  async function load(id: string): Promise<Issuance> {
    const issuance = (await table.get(id)) ?? (await prepareIssuance(id, await opened.read(id, fetchFor)));
    await save(issuance);
    return issuance;
  }

  async function discard(id: string): Promise<void> {
    await opened.forget(id);
    await table.delete(id);
    changes.emit('credential');
  }

  async function advance(issuance: Issuance): Promise<IssuanceView> {
    const before = JSON.stringify(viewOf(issuance));
    await platform.stayAwake(collect({ identities, tasks, credentialStore, save }, issuance));
    const view = viewOf(issuance);
    if (view.stage === 'done') await discard(issuance.id);
    else if (JSON.stringify(view) !== before) changes.emit('credential');
    return view;
  }

  /** An offer that is accepted already, as in another tab, is not accepted twice. */
  const accept = (
    id: string,
    did: string,
    getToken: (issuance: Issuance) => Promise<Token>,
  ): Promise<IssuanceView> =>
    inTurn(id, async () => {
      const issuance = await load(id);
      if (issuance.token) return viewOf(issuance);
      if (!issuance.items.some(isOpen))
        throw new WalletError('invalidRequest', 'The wallet can take nothing of this offer.');
      if (!(await identities.get(did)))
        throw new WalletError('invalidRequest', 'That identity is not in the wallet.');
      const accepted = { ...issuance, did, token: await platform.stayAwake(getToken(issuance)) };
      await save(accepted);
      changes.emit('credential');
      return advance(accepted);
    });

  /** Asks the issuer again, unless it asked for a pause that is not over. */
  const poll = (id: string): Promise<void> =>
    inTurn(id, async () => {
      const issuance = await table.get(id);
      if (!issuance) return;
      const { stage, issuer } = viewOf(issuance);
      if (stage === 'done' || (stage === 'offered' && Date.now() > issuance.startedAt + DAY))
        return discard(id);
      if (stage !== 'waiting' || (issuance.askAgainAt ?? 0) > Date.now()) return;
      const now = (await advance(issuance)).stage;
      if (now === 'waiting') return;
      const title = now === 'done' ? 'Credential received' : 'A credential was not issued';
      await platform.notify({ title, message: `From ${new URL(issuer).host}`, route: '/credentials' });
    });

  async function pollAll(): Promise<void> {
    const ids = await table.toCollection().primaryKeys();
    if (ids.length === 0 || !(await vault.isUnlocked())) return;
    await Promise.all(ids.map((id) => tasks.run('fetch an offered credential', () => poll(id))));
  }
  platform.every('credential offers', 1, pollAll);
  vault.onLockChange(({ unlocked }) => unlocked && void tasks.run('fetch offered credentials', pollAll));

  return {
    poll,
    describe: (id: string): Promise<IssuanceView> => inTurn(id, async () => viewOf(await load(id))),
    discard: (id: string): Promise<void> => inTurn(id, () => discard(id)),

    /** Those that were accepted, and have not ended well. */
    list: async (did: string): Promise<IssuanceView[]> =>
      (await table.toArray()).filter((issuance) => issuance.did === did).map(viewOf),

    acceptWithCode: (id: string, did: string, typed?: string): Promise<IssuanceView> =>
      accept(id, did, async (issuance) => {
        const grant = issuance.offer.grants[PRE_AUTHORIZED];
        if (!grant) throw new WalletError('invalidRequest', 'This offer needs a sign-in.');
        const code = grant.tx_code ? readCode(grant.tx_code, typed) : undefined;
        return redeemOffer(clientOf(issuance), issuance.metadata, grant['pre-authorized_code'], code);
      }),

    /** Resolves the address of the issuer's sign-in page. */
    startSignIn: (id: string, redirectUri: string): Promise<string> =>
      inTurn(id, async () => {
        const issuance = await load(id);
        const { url, signIn } = await startSignIn(
          clientOf(issuance),
          issuance.offer,
          issuance.metadata,
          redirectUri,
        );
        guardForOrigin(issuance.source)(url);
        await save({ ...issuance, signIn });
        return url.href;
      }),

    acceptWithSignIn: (id: string, did: string, redirect: string): Promise<IssuanceView> =>
      accept(id, did, async (issuance) => {
        if (!issuance.signIn) throw new WalletError('invalidRequest', 'No sign-in was started.');
        return finishSignIn(clientOf(issuance), issuance.metadata, issuance.signIn, redirect);
      }),
  };
}

export type Offers = ReturnType<typeof createOffers>;
