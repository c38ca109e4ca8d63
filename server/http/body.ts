import type { Context } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { Refused } from '../refused.ts';

const FORM_BYTES = 102_400;

/** The members of a small JSON or form body. */
export async function bodyOf({ req }: Context): Promise<Record<string, unknown>> {
  const pieces: Uint8Array[] = [];
  let size = 0;
  const checkSize = (bytes: number): void => {
    if (bytes <= FORM_BYTES) return;
    throw new Refused({ reason: 'requestTooLarge', limit: FORM_BYTES }, 'The request is larger than 100 KB.');
  };
  checkSize(Number(req.header('content-length') ?? 0));
  for await (const piece of req.raw.body ?? []) {
    size += piece.length;
    checkSize(size);
    pieces.push(piece);
  }
  const text = Buffer.concat(pieces).toString();
  if (!/json/i.test(req.header('content-type') ?? '')) return Object.fromEntries(new URLSearchParams(text));
  try {
    return Object(JSON.parse(text));
  } catch {
    throw new HTTPException(400, { message: 'The body is not JSON.' });
  }
}
