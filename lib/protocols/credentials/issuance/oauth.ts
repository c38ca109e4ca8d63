// HTTP as the OpenID protocols use it.
import * as v from 'valibot';
import type { AddressGuard } from '../../../base/addresses.ts';
import { utf8Text } from '../../../base/bytes.ts';
import { WalletError } from '../../../base/errors.ts';
import { type RequestOptions, readBytes, request } from '../../../base/http.ts';
import { validate } from '../../../base/validate.ts';
import { isMap, type JsonMap } from '../../forms/schema.ts';

export interface Reply {
  status: number;
  headers: Headers;
  text: string;
  /** Empty unless the text is a JSON object. */
  body: JsonMap;
}

export const webAddress = v.pipe(
  v.string(),
  v.check((text) => /^https?:$/.test(URL.parse(text)?.protocol ?? ''), 'is not a web address'),
);

export function jsonOrText(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

export async function send(address: string | URL, options: RequestOptions): Promise<Reply> {
  const response = await request(address, options);
  const text = utf8Text(await readBytes(response));
  const body = jsonOrText(text);
  return { status: response.status, headers: response.headers, text, body: isMap(body) ? body : {} };
}

export function postJson(
  address: string,
  fields: JsonMap,
  guard: AddressGuard,
  token?: string,
): Promise<Reply> {
  const headers = { 'content-type': 'application/json', ...(token && { authorization: `Bearer ${token}` }) };
  return send(address, { method: 'POST', headers, body: JSON.stringify(fields), guard });
}

/** TBD's issuers read JSON where OAuth has a form. One that cannot read the JSON gets the form. */
export async function postFields(address: string, fields: JsonMap, guard: AddressGuard): Promise<Reply> {
  const reply = await postJson(address, fields, guard);
  const wasNotRead = /^(undefined|invalid_request|unsupported_grant_type)$/.test(String(reply.body.error));
  if (reply.status !== 415 && !(reply.status === 400 && wasNotRead)) return reply;
  const asText = (value: unknown): string => (typeof value === 'string' ? value : JSON.stringify(value));
  const body = new URLSearchParams(Object.entries(fields).map(([name, value]) => [name, asText(value)]));
  return send(address, { method: 'POST', body, guard });
}

/** Throws `unavailable` for a failure that may pass, and `rejected` for a refusal. */
export function requireSuccess({ status, body }: Reply, party = 'The issuer'): void {
  if (status < 300) return;
  const reason = [body.error_description, body.message, body.error].find((text) => typeof text === 'string');
  const cause = reason?.slice(0, 300) ?? `status ${status}`;
  const mayPass = status >= 500 || status === 408 || status === 429;
  throw mayPass
    ? new WalletError('unavailable', `${party} has a problem: ${cause}`)
    : new WalletError('rejected', `${party} refused: ${cause}`);
}

export function readReply<Schema extends v.GenericSchema>(
  schema: Schema,
  reply: Reply,
): v.InferOutput<Schema> {
  requireSuccess(reply);
  return validate(schema, reply.body, "The issuer's reply");
}
