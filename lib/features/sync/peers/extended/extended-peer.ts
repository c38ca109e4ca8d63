import type { PeerContext } from '../../context.ts';
import type { Peer } from '../peer.ts';
import { createStockPeer } from '../stock/stock-peer.ts';
import { batchesExtension } from './batches/extension.ts';
import type { PeerExtension, PeerMethods } from './extension.ts';
import { rangesExtension } from './ranges.ts';
import { resumeExtension } from './resume.ts';

/** Each lies over the ones before it. */
const EXTENSIONS: PeerExtension[] = [batchesExtension, resumeExtension, rangesExtension];

type Method = (...values: unknown[]) => unknown;

/** The choice is made at each call, because a server may be upgraded or replaced while its link lives. */
function extend(link: PeerContext, below: Peer, { name, create }: PeerExtension): Peer {
  const methods = Object.entries(create(link, below)).map(([member, method]) => [
    member,
    (...values: unknown[]) => {
      const chosen = link.row.info?.extensions?.[name] ? method : below[member as keyof PeerMethods];
      return (chosen as Method | undefined)?.(...values);
    },
  ]);
  return { ...below, ...Object.fromEntries(methods) };
}

/** The stock adapter, under the extensions that the server announces. */
export const createPeer = (link: PeerContext): Peer =>
  EXTENSIONS.reduce((below, extension) => extend(link, below, extension), createStockPeer(link));
