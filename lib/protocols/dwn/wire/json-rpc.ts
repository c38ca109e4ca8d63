import type { GenericMessage } from '@tbd54566975/dwn-sdk-js';
import * as v from 'valibot';
import { WalletError } from '../../../base/errors.ts';
import { refusalOf } from '../refusals.ts';
import type { Reply } from '../types.ts';
import { ServerRefusal } from './server-refusal.ts';

export interface RpcRequest {
  method: string;
  params: { target?: string; message?: GenericMessage; [name: string]: unknown };
  subscription?: { id: string };
}

/** The server is there, and failed on this one request. */
export class ServerFault extends WalletError {
  constructor(host: string, detail: string) {
    // The stock server's default store makes a key of each tag's name.
    const isTagName = detail.startsWith('Prefix must use bytes');
    const problem = isTagName
      ? 'cannot store a tag whose name has spaces or letters outside ASCII.'
      : `failed: ${detail.slice(0, 300)}`;
    super('unavailable', `${host} ${problem}`);
  }
}

const Failure = v.object({ error: v.object({ message: v.string() }) });
export const StatusSchema = v.object({
  code: v.number(),
  detail: v.optional(v.string(), ''),
  refusal: v.optional(v.unknown()),
});
const Success = v.object({ result: v.object({ reply: v.looseObject({ status: StatusSchema }) }) });

export const hostOf = (server: string): string => URL.parse(server)?.host ?? 'The server';

export const processMessage = (target: string, message: GenericMessage): RpcRequest => ({
  method: 'dwn.processMessage',
  params: { target, message },
});

export const subscribeTo = (target: string, message: GenericMessage): RpcRequest => ({
  method: 'rpc.subscribe.dwn.processMessage',
  params: { target, message },
});

/** JSON in ASCII alone, which a header can carry whatever the text. */
export function encodeRequest(id: string, request: RpcRequest): string {
  return JSON.stringify({ jsonrpc: '2.0', id, ...request }).replace(
    /[\u007f-\uffff]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

/** Whether the body says more than its HTTP status. */
export const explainsItself = (response: unknown): boolean =>
  v.is(Failure, response) || (v.is(Success, response) && Boolean(refusalOf(response.result.reply.status)));

export function replyOf(server: string, response: unknown): Reply {
  if (v.is(Failure, response)) throw new ServerFault(hostOf(server), response.error.message);
  const parsed = v.safeParse(Success, response);
  if (!parsed.success)
    throw new WalletError('unavailable', `${hostOf(server)} did not answer as a DWN server does.`);
  const { reply } = parsed.output.result;
  throwIfOverLimit(server, reply.status);
  return reply;
}

/** These fail in the same way whether the server or a proxy before it refuses. */
export function throwIfOverLimit(server: string, status: object): void {
  const refusal = 'refusal' in status ? refusalOf(status) : undefined;
  if (refusal?.reason === 'rateLimited' || refusal?.reason === 'recordTooLarge')
    throw new ServerRefusal(hostOf(server), refusal);
}
