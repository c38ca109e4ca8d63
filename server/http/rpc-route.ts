// `POST /`. It works on Node's own streams, because it carries all record data.
import type { IncomingMessage, ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { SECOND } from '../../lib/base/time.ts';
import {
  type ExtensionMethod,
  methodsOn,
  paramsOf,
  RPC_CODES,
  type Rpc,
  RpcError,
  type RpcResponse,
  refuseSubscribe,
} from '../dwn/json-rpc.ts';
import type { Answer, Body, Processor } from '../dwn/types.ts';
import { asciiJson } from '../reply-header.ts';

/** A browser reads no answer until it has sent its whole body, so a refused one is dropped for this long. */
const DISCARD_TIME = 30 * SECOND;

const CORS_HEADERS = {
  'access-control-allow-origin': '*',
  'access-control-expose-headers': 'dwn-response, retry-after',
};

function bodyOf(request: IncomingMessage, response: ServerResponse): Body | undefined {
  const { expect, 'content-length': length, 'transfer-encoding': encoding } = request.headers;
  if (!(Number(length) > 0) && !encoding) return undefined;
  return {
    length: encoding ? undefined : Number(length),
    async *read() {
      if (expect) response.writeContinue();
      try {
        yield* request.iterator({ destroyOnReturn: false });
      } catch {
        throw new RpcError('badRequest', 'The data broke off.');
      }
    },
  };
}

/** As on the published server, a verdict comes with 200. Proxies and older wallets know the two exceptions. */
function httpStatusOf({ result, error }: RpcResponse): number {
  if (!error) return [413, 429].find((code) => code === result?.reply.status.code) ?? 200;
  return error.code === RPC_CODES.badRequest ? 400 : 500;
}

/** The reply goes in a header. If reading fails midway, the connection is broken off, so that the client can tell. */
async function sendData(
  response: ServerResponse,
  reply: object,
  data: NonNullable<Answer['data']>,
): Promise<void> {
  response.writeHead(200, {
    ...CORS_HEADERS,
    'content-type': 'application/octet-stream',
    'dwn-response': asciiJson(JSON.stringify(reply)),
    ...(data instanceof Uint8Array && { 'content-length': data.length }),
  });
  if (data instanceof Uint8Array) response.end(data);
  else await pipeline(data, response);
}

export async function answerRpc(
  request: IncomingMessage,
  response: ServerResponse,
  {
    rpc,
    process,
    client,
    ...parts
  }: { rpc: Rpc; process: Processor; client: string; methods: Map<string, ExtensionMethod> },
): Promise<void> {
  const body = bodyOf(request, response);
  const processMessage = (call: Parameters<typeof paramsOf>[0]): Promise<Answer> => {
    const { target, message } = paramsOf(call);
    refuseSubscribe(message);
    return process(target, message, { body });
  };
  const methods = new Map([
    ...methodsOn(parts.methods, { body }),
    ['dwn.processMessage', processMessage],
    ['rpc.subscribe.dwn.processMessage', processMessage],
  ]);
  const answer = await rpc(request.headers['dwn-request']?.toString(), client, methods);
  request.resume();
  if (!request.complete) {
    const timer = setTimeout(() => request.destroy(), DISCARD_TIME).unref();
    request.once('close', () => clearTimeout(timer));
  }
  if (answer.data) return sendData(response, answer.response, answer.data);
  const status = httpStatusOf(answer.response);
  const json = JSON.stringify(answer.response);
  response.writeHead(status, {
    ...CORS_HEADERS,
    'content-type': 'application/json; charset=utf-8',
    'content-length': Buffer.byteLength(json),
    ...(status === 429 && { 'retry-after': '1' }),
  });
  response.end(json);
}
