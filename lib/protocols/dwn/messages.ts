import {
  DwnConstant,
  type GenericMessage,
  type RecordsDeleteMessage,
  RecordsWrite,
  type RecordsWriteMessage,
} from '@tbd54566975/dwn-sdk-js';
import { fromBase64Url } from '../../base/bytes.ts';
import { isReservedProtocol } from './reserved-protocols.ts';
import type { MessageWithData } from './types.ts';

export const isWrite = (message: GenericMessage): message is RecordsWriteMessage =>
  message.descriptor.method === 'Write';

export const isDelete = (message: GenericMessage): message is RecordsDeleteMessage =>
  message.descriptor.method === 'Delete';

export function recordIdOf(message: GenericMessage): string | undefined {
  if (isWrite(message)) return message.recordId;
  return isDelete(message) ? message.descriptor.recordId : undefined;
}

export const timeOf = (message: GenericMessage): string => message.descriptor.messageTimestamp;

/** Tells messages apart without hashing them. */
export const signatureOf = (message: GenericMessage): string | undefined =>
  message.authorization?.signature?.signatures?.[0]?.signature;

/** Data too large to come inline with a query. */
export const hasLargeData = (message: GenericMessage): boolean =>
  isWrite(message) && message.descriptor.dataSize > DwnConstant.maxDataSizeAllowedToBeEncoded;

/** Also true of a message too damaged to tell, which the engine then refuses with the reason. */
export const mayBeInitialWrite = (message: GenericMessage): Promise<boolean> =>
  RecordsWrite.isInitialWrite(message).catch(() => true);

/** Enough of a shape to be looked at. The engine judges the rest. */
export function isMessage(value: unknown): value is GenericMessage {
  const descriptor = (value as Partial<GenericMessage> | undefined)?.descriptor;
  return typeof descriptor?.method === 'string' && typeof descriptor.messageTimestamp === 'string';
}

/** Parts a message from what a query adds to it. */
export function unpack(entry: GenericMessage): MessageWithData {
  const { encodedData, initialWrite: _, ...message } = entry as GenericMessage & Record<string, unknown>;
  if (isWrite(message) && message.descriptor.dataSize === 0) return { message, data: new Uint8Array() };
  try {
    return { message, data: typeof encodedData === 'string' ? fromBase64Url(encodedData) : undefined };
  } catch {
    // As empty data it fails the engine's check, and so is reported like any other damage.
    return { message, data: new Uint8Array() };
  }
}

/** What the screens call a message. */
export function labelOf(message: GenericMessage): string {
  if (isDelete(message)) return 'A deletion';
  if (!isWrite(message)) return 'An app’s data rules';
  const { protocol, protocolPath, schema, dataFormat } = message.descriptor;
  if (typeof protocol === 'string' && isReservedProtocol(protocol)) return 'The wallet’s own data';
  return String(protocolPath ?? schema ?? dataFormat).slice(0, 200);
}
