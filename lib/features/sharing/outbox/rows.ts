import { sha256 } from '@noble/hashes/sha2.js';
import type { GenericMessage, RecordsWriteMessage } from '@tbd54566975/dwn-sdk-js';
import { toBase64Url, utf8Bytes } from '../../../base/bytes.ts';
import { isWrite, labelOf, recordIdOf, timeOf } from '../../../protocols/dwn/messages.ts';
import { cidOf } from '../../../protocols/dwn/sdk/content-ids.ts';
import { placeOf } from '../../apps/dwn/gate.ts';
import { knownRecord } from '../../apps/dwn/known-record.ts';
import type { CallContext } from '../../apps/dwn/types.ts';
import type { DeliveryRow } from '../tables.ts';

const ancestorsOf = ({ contextId }: RecordsWriteMessage): string[] =>
  contextId?.split('/').slice(0, -1) ?? [];

/** A new row for a write or a delete that the gate has allowed. */
export async function rowFor(
  context: CallContext,
  target: string,
  message: GenericMessage,
): Promise<DeliveryRow> {
  const { did, call } = context;
  const recordId = String(recordIdOf(message));
  const write = isWrite(message) ? message : undefined;
  const { place = write ? placeOf(write) : {} } = await knownRecord(context, recordId);
  return {
    did,
    id: `${recordId} ${toBase64Url(sha256(utf8Bytes(`${target} ${cidOf(message)}`)))}`,
    state: 'waiting',
    target,
    origin: call.origin,
    place,
    published: write?.descriptor.published ?? false,
    recordId,
    ancestors: write ? ancestorsOf(write) : [],
    version: timeOf(message),
    isDelete: !write,
    type: labelOf(message),
    size: write?.descriptor.dataSize ?? 0,
    isKept: false,
    sentAt: call.madeAt,
    changedAt: Date.now(),
  };
}

const byVersion = (first: DeliveryRow, second: DeliveryRow): number =>
  Number(first.version > second.version) - Number(first.version < second.version);

/** For each record and DID, the row of the newest version that was sent. */
export function newestOf(rows: DeliveryRow[]): DeliveryRow[] {
  const newest = new Map(rows.toSorted(byVersion).map((row) => [`${row.recordId} ${row.target}`, row]));
  return [...newest.values()].sort((first, second) => first.sentAt - second.sentAt);
}

/** The rows to one DID as the site sent them, except that parents and older versions go first. */
export function inSendingOrder(rows: DeliveryRow[]): DeliveryRow[] {
  const versions = new Map<string, DeliveryRow[]>();
  for (const row of rows.toSorted(byVersion))
    versions.set(row.recordId, [...(versions.get(row.recordId) ?? []), row]);
  const ordered = new Set<DeliveryRow>();
  for (const row of rows.toSorted((first, second) => first.sentAt - second.sentAt)) {
    const parents = row.ancestors.flatMap((id) => versions.get(id) ?? []).filter(({ isDelete }) => !isDelete);
    const older = versions.get(row.recordId)?.filter(({ version }) => version < row.version) ?? [];
    for (const next of [...parents, ...older, row]) ordered.add(next);
  }
  return [...ordered];
}
