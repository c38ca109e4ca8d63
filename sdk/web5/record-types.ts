// The names under which apps import records, protocols and requests from `@web5/api`.
import type * as wallet from '../../lib/provider/types.ts';

/** What stands for a class whose objects only the wallet makes. */
export interface InstanceCheck<Instance> {
  /** Makes `instanceof` work. */
  [Symbol.hasInstance](value: unknown): value is Instance;
}

const having = <Instance>(...members: string[]): InstanceCheck<Instance> => ({
  [Symbol.hasInstance]: (value): value is Instance => members.every((name) => name in Object(value)),
});

/** A record. */
export type Record = wallet.Web5Record;
/** For `instanceof`. Records come from `web5.dwn.records`. */
export const Record: InstanceCheck<Record> = having('rawMessage', 'update', 'send');

/** An installed protocol. */
export type Protocol = wallet.Protocol;
/** For `instanceof`. Protocols come from `web5.dwn.protocols`. */
export const Protocol: InstanceCheck<Protocol> = having('definition', 'send');

/** A record as JSON. */
export type RecordModel = wallet.RecordModel;
/** The argument of `record.update`. */
export type RecordUpdateParams = wallet.RecordUpdate;
/** The argument of `records.create`. */
export type RecordsCreateRequest = wallet.WriteRequest;
/** The result of `records.create`. */
export type RecordsCreateResponse = wallet.WriteResult;
/** The argument of `records.write`. */
export type RecordsWriteRequest = wallet.WriteRequest;
/** The result of `records.write`. */
export type RecordsWriteResponse = wallet.WriteResult;
/** The argument of `records.query`. */
export type RecordsQueryRequest = wallet.MessageRequest<wallet.QueryMessage>;
/** The result of `records.query`. */
export type RecordsQueryResponse = wallet.QueryResult;
/** The argument of `records.read`. */
export type RecordsReadRequest = wallet.MessageRequest<wallet.FilterMessage>;
/** The result of `records.read`. */
export type RecordsReadResponse = wallet.WriteResult;
/** The argument of `records.delete`. */
export type RecordsDeleteRequest = wallet.MessageRequest<wallet.DeleteMessage>;
/** The argument of `protocols.configure`. */
export type ProtocolsConfigureRequest = wallet.MessageRequest<wallet.ConfigureMessage>;
/** The result of `protocols.configure`. */
export type ProtocolsConfigureResponse = wallet.ConfigureResult;
/** The result of `protocols.query`. */
export type ProtocolsQueryResponse = wallet.ProtocolsResult;
