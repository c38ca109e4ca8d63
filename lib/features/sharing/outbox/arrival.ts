import { RecordsQuery } from '@tbd54566975/dwn-sdk-js';
import type { AddressGuard } from '../../../base/addresses.ts';
import { WalletError } from '../../../base/errors.ts';
import { MINUTE } from '../../../base/time.ts';
import { isMessage, recordIdOf, timeOf } from '../../../protocols/dwn/messages.ts';
import { hostOf } from '../../../protocols/dwn/wire/json-rpc.ts';
import type { DwnClient } from '../../../protocols/dwn/wire/types.ts';
import { timestampOf } from '../../apps/dwn/engine.ts';
import type { IdentityDirectory } from '../../identities/types.ts';
import type { DeliveryRow } from '../tables.ts';

export interface ArrivalDependencies {
  identities: Pick<IdentityDirectory, 'signer'>;
  dwnClient: DwnClient;
}

/** Whether a server holds this version of a record, or a newer one. A DWN shows authors their own records. */
export async function hasArrived(
  { identities, dwnClient }: ArrivalDependencies,
  { did, target, recordId, version }: Pick<DeliveryRow, 'did' | 'target' | 'recordId' | 'version'>,
  server: string,
  guard?: AddressGuard,
): Promise<boolean> {
  // The server could replay the query to the user's own, so it must not reach later versions.
  const dateUpdated = { to: timestampOf((Date.now() + 15 * MINUTE) * 1000) };
  const signer = await identities.signer(did);
  const { message } = await RecordsQuery.create({ filter: { recordId, dateUpdated }, signer });
  const { status, entries } = await dwnClient.send(server, target, { message }, { guard });
  if (status.code !== 200 || !Array.isArray(entries))
    throw new WalletError('unavailable', `${hostOf(server)} would not say (${status.code}).`);
  return entries.some(
    (entry) => isMessage(entry) && recordIdOf(entry) === recordId && timeOf(entry) >= version,
  );
}
