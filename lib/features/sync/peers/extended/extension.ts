import type { PeerContext } from '../../context.ts';
import type { Peer } from '../peer.ts';

export type PeerMethods = Omit<Peer, 'repairs'>;

/** The wallet's side of one extension in docs/sync-extensions.md. */
export interface PeerExtension {
  /** Its key under `extensions` in the server's `/info`. */
  name: string;
  /** The methods that it replaces while the server announces it. `below` is the peer without it. */
  create(link: PeerContext, below: Peer): Partial<PeerMethods>;
}
