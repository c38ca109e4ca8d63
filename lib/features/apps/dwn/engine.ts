// Small helpers around the engine's messages.

import {
  type GenericMessage,
  Records,
  type RecordsFilter,
  type RecordsWriteMessage,
} from '@tbd54566975/dwn-sdk-js';
import { isExpected, messageOf, WalletError } from '../../../base/errors.ts';
import { cidOf } from '../../../protocols/dwn/sdk/content-ids.ts';
import type { CallContext, SiteResponse } from './types.ts';

export const OK = { code: 200, detail: 'OK' };
export const ACCEPTED = { code: 202, detail: 'Accepted' };
export const NOT_FOUND = { code: 404, detail: 'Not Found' };
export const CONFLICT = { code: 409, detail: 'Conflict' };

export function invalid(problem: string): WalletError {
  return new WalletError('invalidRequest', `The request is not valid: ${problem.slice(0, 400)}`);
}

/** Runs engine code on a site's input. The engine throws where that input is wrong. */
export async function checked<Result>(work: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw isExpected(error) ? error : invalid(messageOf(error));
  }
}

/** With its URIs in the form that the engine stores and that grants are kept in. */
export function normalized(filter: RecordsFilter): Promise<RecordsFilter> {
  return checked(() => Records.normalizeFilter(filter));
}

export function isWrite(message: GenericMessage): message is RecordsWriteMessage {
  return message.descriptor.method === 'Write';
}

export function timestampOf(microseconds: number): string {
  const milliseconds = new Date(Math.floor(microseconds / 1000)).toISOString().slice(0, -1);
  return `${milliseconds}${String(microseconds % 1000).padStart(3, '0')}Z`;
}

export function respond(
  { did }: CallContext,
  message: GenericMessage,
  reply: SiteResponse['reply'],
): SiteResponse {
  return { did, reply, message, messageCid: cidOf(message) };
}

/**
 * Answers with a message that nobody has signed. A server honours a signed read for ever and from anyone,
 * yet `@web5/api` expects some message in every response.
 */
export function respondUnsigned(
  context: CallContext,
  descriptor: object,
  reply: SiteResponse['reply'],
): SiteResponse {
  const message = { descriptor: { ...descriptor, messageTimestamp: context.timestamp } };
  return respond(context, JSON.parse(JSON.stringify(message)), reply);
}
