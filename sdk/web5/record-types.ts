// The names under which apps import records, protocols and requests from `@web5/api`. They are as loose as
// its own declarations, so that an app which passed the type checker still does.
import type * as wallet from '../../lib/provider/types.ts';

/** What stands for a class whose objects only the wallet makes. */
export interface InstanceCheck<Instance> {
  /** Makes `instanceof` work. */
  [Symbol.hasInstance](value: unknown): value is Instance;
}

const having = <Instance>(...members: string[]): InstanceCheck<Instance> => ({
  [Symbol.hasInstance]: (value): value is Instance => members.every((name) => name in Object(value)),
});

/** A record's data. */
export interface RecordData extends wallet.RecordData {
  /** Parsed as JSON. */
  // biome-ignore lint/suspicious/noExplicitAny: apps use the result with no cast
  json<Value = any>(): Promise<Value>;
}

/** A record. A field that it lacks, such as `tags`, is `undefined` despite its type. */
export interface Record extends Required<wallet.Web5Record> {
  /** Its data. */
  readonly data: RecordData;
}
/** For `instanceof`. Records come from `web5.dwn.records`. */
export const Record: InstanceCheck<Record> = having('rawMessage', 'update', 'send');

/** An installed protocol. */
export type Protocol = wallet.Protocol;
/** For `instanceof`. Protocols come from `web5.dwn.protocols`. */
export const Protocol: InstanceCheck<Protocol> = having('definition', 'send');

/** What a request may say about its grant. */
export interface GrantHint {
  /** Ignored: the wallet finds the grant itself. */
  protocol?: string;
}

/** A record as JSON. */
export type RecordModel = wallet.RecordModel;
/** The argument of `record.update`. */
export type RecordUpdateParams = wallet.RecordUpdate;
/** The argument of `record.delete`. */
export type RecordDeleteParams = wallet.RecordDeleteOptions;

/** The argument of `records.write`. */
export type RecordsWriteRequest = wallet.WriteRequest;
/** The result of `records.write`. */
export interface RecordsWriteResponse extends wallet.WriteResult {
  /** The record, when the status is a success. */
  record?: Record;
}
/** The argument of `records.create`. */
export type RecordsCreateRequest = RecordsWriteRequest;
/** The result of `records.create`. */
export type RecordsCreateResponse = RecordsWriteResponse;
/** The argument of `records.createFrom`. */
export interface RecordsCreateFromRequest extends Pick<RecordsWriteRequest, 'data' | 'message'> {
  /** The record whose protocol, schema, parent and other fields the new one takes. */
  record: Record;
  /** Ignored: the connected identity writes it. */
  author?: string;
}

/** The argument of `records.query`. */
export type RecordsQueryRequest = wallet.FollowRequest<wallet.QueryMessage> & GrantHint;
/** The result of `records.query`. */
export interface RecordsQueryResponse extends wallet.QueryResult {
  /** The records on this page. */
  records: Record[];
}

/** The argument of `records.read`. */
export type RecordsReadRequest = wallet.MessageRequest<wallet.FilterMessage> & GrantHint;
/** The result of `records.read`. */
export interface RecordsReadResponse extends wallet.StatusResult {
  /** The record. Unless the status is a success, it is `undefined` despite its type. */
  record: Record;
}

/** The argument of `records.delete`. */
export type RecordsDeleteRequest = wallet.MessageRequest<wallet.DeleteMessage> & GrantHint;

/** Called with each record that is written, changed or deleted. */
export type RecordsSubscriptionHandler = (record: Record) => void;
/** The argument of `records.subscribe`. */
export interface RecordsSubscribeRequest extends wallet.FollowRequest<wallet.FilterMessage>, GrantHint {
  /** Hears of the changes. */
  subscriptionHandler: RecordsSubscriptionHandler;
}
/** The result of `records.subscribe`. */
export type RecordsSubscribeResponse = wallet.SubscribeResult;

/** The argument of `protocols.configure`. */
export type ProtocolsConfigureRequest = wallet.MessageRequest<wallet.ConfigureMessage>;
/** The result of `protocols.configure`. */
export type ProtocolsConfigureResponse = wallet.ConfigureResult;
/** The argument of `protocols.query`. */
export type ProtocolsQueryRequest = wallet.MessageRequest<wallet.ProtocolsMessage>;
/** The result of `protocols.query`. */
export type ProtocolsQueryResponse = wallet.ProtocolsResult;
