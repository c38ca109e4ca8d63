import * as v from 'valibot';
import { PERMISSIONS_PROTOCOL, WALLET_PROTOCOL } from '../../protocols/dwn/reserved-protocols.ts';
import { reachOf } from '../apps/dwn/gate.ts';
import { PERMISSIONS } from '../apps/permissions/grants.ts';
import type { Connection } from '../apps/permissions/types.ts';
import type { Selection } from '../replica/store/listing.ts';

/** Whose records the list shows. */
export const SourceSchema = v.variant('kind', [
  v.object({ kind: v.picklist(['all', 'noProtocol', 'wallet']) }),
  v.object({ kind: v.literal('app'), origin: v.string() }),
  v.object({ kind: v.literal('protocol'), protocol: v.string() }),
  v.object({ kind: v.literal('inside'), parentId: v.string() }),
]);
export type Source = v.InferOutput<typeof SourceSchema>;

const WALLET_OWN = [{ protocol: WALLET_PROTOCOL }, { protocol: PERMISSIONS_PROTOCOL }];

/** An app's records are those that it can reach in any way. */
function selectionOfApp(connection?: Connection): Selection {
  const reached = connection ? PERMISSIONS.flatMap(reachOf(connection).within) : [];
  return { within: [...new Map(reached.map((kind) => [JSON.stringify(kind), kind])).values()] };
}

export function selectionOf(source: Source, connections: Connection[]): Selection {
  switch (source.kind) {
    case 'all':
      return { without: WALLET_OWN };
    case 'wallet':
      return { within: WALLET_OWN };
    case 'noProtocol':
      return { within: [{ protocol: null }] };
    case 'protocol':
      return { within: [{ protocol: source.protocol }] };
    case 'inside':
      return { parentId: source.parentId };
    case 'app':
      return selectionOfApp(connections.find(({ origin }) => origin === source.origin));
  }
}
