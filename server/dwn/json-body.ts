// What a request carries in its body because it may not fit the `dwn-request` header.
import { formatBytes } from '../../lib/base/format.ts';
import { parseJson } from '../../lib/protocols/dwn/wire/json-rpc.ts';
import { Refused } from '../refused.ts';
import { RpcError } from './json-rpc.ts';
import type { Body } from './types.ts';

export async function bytesIn(body: Body | undefined, limit: number): Promise<Buffer> {
  if (!body) throw new RpcError('invalidParams', 'This method needs a body.');
  const pieces: Uint8Array[] = [];
  let size = 0;
  for await (const piece of body.read()) {
    size += piece.length;
    if (Math.max(size, body.length ?? 0) > limit)
      throw new Refused(
        { reason: 'requestTooLarge', limit },
        `The body is larger than ${formatBytes(limit)}.`,
      );
    pieces.push(piece);
  }
  return Buffer.concat(pieces);
}

export async function jsonIn(body: Body | undefined, limit: number): Promise<unknown> {
  const json = parseJson((await bytesIn(body, limit)).toString());
  if (json === undefined) throw new RpcError('badRequest', 'The body is not JSON.');
  return json;
}
