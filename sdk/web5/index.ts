/**
 * Stands in for `@web5/api`, on the user's wallet.
 *
 * @module bearer-wallet/web5
 */
import type { Agent, Web5Provider } from '../../lib/provider/types.ts';
import { DidApi, DwnApi, VcApi } from './apis.ts';
import { connectWallet } from './connect.ts';
import { notOffered, refusing } from './errors.ts';
import { moveOnRequest } from './moving-in/offer.ts';
import type { MoveInOptions, MoveInResult, Web5ConnectOptions } from './types.ts';
import { requireWallet, withPanel } from './wallet.ts';

export * from './apis.ts';
export * from './record-types.ts';
export type * from './types.ts';

/** The result of `Web5.connect`. */
export interface Web5ConnectResult {
  /** The API. */
  web5: Web5;
  /** The identity that the user chose. */
  did: string;
  /** Never set: the phrase stays in the wallet. */
  recoveryPhrase?: string;
  /** Never set: the app holds no key. */
  delegateDid?: string;
}

const KEYS_STAY =
  'Keys stay in the wallet. To prove who the user is, call web5.wallet.did.sign({ challenge }).';

const AGENT_ADVICE = {
  identity: 'Use the did that Web5.connect() resolves, and web5.did.create() for another identity.',
  agentDid: KEYS_STAY,
  keyManager: KEYS_STAY,
  crypto: KEYS_STAY,
  vault: 'The user locks and unlocks the wallet. Listen for lock and unlock on web5.wallet.',
  did: 'Use web5.did.resolve() and web5.did.create().',
  dwn: 'Use web5.dwn, or agent.processDwnRequest().',
  rpc: 'Use record.send(did), or a query with from.',
  sync: 'The wallet syncs by itself. To hear of changes, use web5.dwn.records.subscribe().',
  permissions: 'Use web5.wallet.permissions.list().',
};

/** React's strict mode connects twice at once, and the user should be asked once. */
const connecting = new Map<string, Promise<{ did: string }>>();

/** The API of `@web5/api`, on the wallet. */
export class Web5 {
  /** The wallet's agent. What else a user agent has, such as `identity`, throws an error that says what to use. */
  agent: Agent;
  /** DIDs. */
  did: DidApi;
  /** The user's data. */
  dwn: DwnApi;
  /** Credentials. */
  vc: VcApi;
  /** The wallet's provider, for sign-in, credentials, payments and events. */
  wallet: Web5Provider;

  /** Use {@link Web5.connect}. */
  constructor({ agent }: Pick<Web5ConnectOptions, 'agent' | 'connectedDid'> = {}) {
    const wallet = requireWallet();
    if (agent && (agent as Agent).processDwnRequest !== wallet.agent.processDwnRequest) {
      throw notOffered('An agent of the app’s own', 'Leave agent out, or import @web5/api itself.');
    }
    this.wallet = wallet;
    this.agent = refusing({ ...wallet.agent }, 'agent', AGENT_ADVICE);
    this.did = new DidApi(wallet);
    this.dwn = new DwnApi(wallet);
    this.vc = new VcApi();
  }

  /** Connects to the wallet. It may be called as the page loads: it shows a button where a click is needed. */
  static async connect(options: Web5ConnectOptions = {}): Promise<Web5ConnectResult> {
    if (options.recoveryPhrase) {
      throw notOffered(
        'recoveryPhrase',
        'Leave it out. Web5.moveIn() hands over the identity in this site’s storage.',
      );
    }
    const web5 = new Web5(options);
    const { displayName, permissionRequests } = options.walletConnectOptions ?? {};
    const request = { displayName, permissionRequests };
    const key = JSON.stringify(request);
    const connected =
      connecting.get(key) ?? connectWallet(web5.wallet, request).finally(() => connecting.delete(key));
    connecting.set(key, connected);
    const { did } = await connected;
    if (options.connectedDid && options.connectedDid !== did) {
      throw notOffered(
        'Choosing connectedDid',
        'The user chooses the identity. Use the did that this resolves.',
      );
    }
    options.registration?.onSuccess();
    return { web5, did };
  }

  /**
   * Hands the identity and records that `@web5/api` left in this site's storage to the wallet, or resolves
   * `undefined` if there are none. `connect` offers this by itself until the user has moved or declined.
   */
  static async moveIn(options: MoveInOptions = {}): Promise<MoveInResult | undefined> {
    const wallet = requireWallet();
    const result = await withPanel(wallet, (panel) => moveOnRequest(wallet, panel, options));
    if (result) await wallet.connect({ silent: true });
    return result;
  }
}
