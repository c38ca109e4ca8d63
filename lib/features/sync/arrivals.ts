import type { GenericMessage } from '@tbd54566975/dwn-sdk-js';
import { isMessage, isWrite, unpack } from '../../protocols/dwn/messages.ts';
import { cidOf } from '../../protocols/dwn/sdk/content-ids.ts';
import type { Arrival } from './peers/peer.ts';

export function arrivalOf(entry: GenericMessage, complete = false): Arrival {
  const { message, data } = unpack(entry);
  const cid = cidOf(message);
  return { cid, message, data, complete: complete || Boolean(data) || !isWrite(message) };
}

/** A query's entry or an event, with its record's first write before it. */
export function arrivalsOf(entry: GenericMessage, initialWrite?: unknown): Arrival[] {
  const first = isMessage(initialWrite) ? [arrivalOf(initialWrite, true)] : [];
  return [...first, arrivalOf(entry)];
}
