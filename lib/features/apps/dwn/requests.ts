// The shapes of a site's DWN requests. Members that are not named here never reach the engine.
import { DateSort } from '@tbd54566975/dwn-sdk-js';
import * as v from 'valibot';
import { parseDid } from '../../../protocols/did/syntax.ts';

/** Lets `null` stand for "not given", as JSON makes it do. */
const maybe = <Schema extends v.GenericSchema>(schema: Schema) =>
  v.optional(
    v.pipe(
      v.nullable(schema),
      v.transform((value) => (value ?? undefined) as v.InferOutput<Schema> | undefined),
    ),
  );

const text = maybe(v.string());
const flag = maybe(v.boolean());
const jsonObject = v.custom<Record<string, unknown>>(
  (value) => typeof value === 'object' && value !== null && !Array.isArray(value),
  'must be an object',
);

/** Ways to act with someone else's authority. They are read only to be refused. */
const borrowedAuthority = {
  delegatedGrant: v.optional(v.unknown()),
  permissionGrantId: v.optional(v.unknown()),
};

const envelope = {
  author: text,
  target: text,
  remote: flag,
  store: flag,
  signAsOwner: flag,
  granteeDid: v.optional(v.unknown()),
  signAsOwnerDelegate: v.optional(v.unknown()),
  rawMessage: maybe(jsonObject),
  messageCid: text,
  // Its messages nest records and name roles in ways that today's engine does not have.
  messageOptions: v.optional(
    v.never('comes from @web5/api 0.8 or older, which is not supported: use 0.9 or later'),
  ),
};

const requestWith = <Params extends v.ObjectEntries>(params: Params) =>
  v.object({ ...envelope, messageParams: maybe(v.object({ ...borrowedAuthority, ...params })) });

const tagValue = v.union([v.string(), v.number(), v.boolean(), v.array(v.string()), v.array(v.number())]);

/** Each adds some 450 bytes to the message, which must fit the 16 KB header of a stock server. */
export const MOST_READERS = 25;

export const Did = v.pipe(
  v.string(),
  v.check((given) => parseDid(given) !== undefined, 'must be a DID, such as did:dht:…'),
);

const encrypt = maybe(
  v.union(
    [
      v.boolean(),
      v.strictObject({
        for: v.optional(v.pipe(v.array(Did), v.maxLength(1000))),
        forRole: v.optional(v.string()),
      }),
    ],
    'must be true, false, or { for: [did, …], forRole }',
  ),
);

export const writeRequest = v.object({
  ...requestWith({
    recordId: text,
    protocol: text,
    protocolPath: text,
    protocolRole: text,
    parentContextId: text,
    schema: text,
    recipient: text,
    tags: maybe(v.record(v.string(), tagValue)),
    dataFormat: v.string(),
    dataCid: text,
    dataSize: maybe(v.number()),
    dateCreated: text,
    messageTimestamp: text,
    published: flag,
    datePublished: text,
    encrypt, // `records.createFrom` copies this from an encrypted record.
    encryption: v.optional(v.unknown()),
    encryptionInput: v.optional(v.never('cannot be used: pass message: { encrypt: true }')),
    attestationSigners: v.optional(v.never('cannot be used: a signer cannot leave the page')),
  }).entries,
  encrypt,
  /** For a change of an encrypted record: the version that the page holds. */
  previous: maybe(jsonObject),
});

export const deleteRequest = requestWith({
  recordId: v.string(),
  prune: flag,
  messageTimestamp: text,
  protocolRole: text,
});

// The engine checks a filter's members itself.
const lookup = { filter: maybe(jsonObject), protocolRole: text, recordId: v.optional(v.unknown()) };

export const lookupRequest = requestWith(lookup);

export const queryRequest = requestWith({
  ...lookup,
  dateSort: maybe(v.enum(DateSort)),
  pagination: maybe(
    v.object({
      limit: maybe(v.pipe(v.number(), v.safeInteger(), v.minValue(1))),
      cursor: maybe(v.object({ messageCid: v.string(), value: v.union([v.string(), v.number()]) })),
    }),
  ),
});

export const configureRequest = requestWith({ definition: jsonObject });
export const protocolsRequest = requestWith({ filter: maybe(v.object({ protocol: text })) });
export const cidRequest = v.object({ message: jsonObject });

const anyRequest = requestWith({});

export type AnyRequest = v.InferOutput<typeof anyRequest>;
export type WriteRequest = v.InferOutput<typeof writeRequest>;
export type WriteParams = NonNullable<WriteRequest['messageParams']>;
export type Encrypt = NonNullable<WriteRequest['encrypt']>;
export type DeleteRequest = v.InferOutput<typeof deleteRequest>;
export type QueryRequest = v.InferOutput<typeof queryRequest>;
export type LookupParams = NonNullable<QueryRequest['messageParams']>;
export type ConfigureRequest = v.InferOutput<typeof configureRequest>;
export type ProtocolsRequest = v.InferOutput<typeof protocolsRequest>;
