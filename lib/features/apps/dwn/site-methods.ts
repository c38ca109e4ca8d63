import * as v from 'valibot';
import type { DwnCall } from '../../../runtime/transports/sites/call.ts';
import {
  cidRequest,
  configureRequest,
  deleteRequest,
  lookupRequest,
  protocolsRequest,
  queryRequest,
  writeRequest,
} from './requests.ts';
import type { SiteDwn } from './site-dwn.ts';

const dwnMethod = <Schema extends v.GenericSchema, Result>(
  input: Schema,
  handle: (input: v.InferOutput<Schema>, call: DwnCall) => Promise<Result>,
) => ({ input, handle });

export const dwnMethods = ({ siteDwn }: { siteDwn: SiteDwn }) => ({
  'dwn.records.write': dwnMethod(writeRequest, siteDwn.write),
  'dwn.records.delete': dwnMethod(deleteRequest, siteDwn.delete),
  'dwn.records.read': dwnMethod(lookupRequest, siteDwn.read),
  'dwn.records.query': dwnMethod(queryRequest, siteDwn.query),
  'dwn.records.subscribe': dwnMethod(lookupRequest, siteDwn.subscribe),
  'dwn.protocols.configure': dwnMethod(configureRequest, siteDwn.configureProtocol),
  'dwn.protocols.query': dwnMethod(protocolsRequest, siteDwn.queryProtocols),
  'dwn.cid': dwnMethod(cidRequest, siteDwn.cidOf),
  'dwn.messages.query': dwnMethod(v.unknown(), siteDwn.refuseMessages),
  'dwn.messages.read': dwnMethod(v.unknown(), siteDwn.refuseMessages),
  'dwn.messages.subscribe': dwnMethod(v.unknown(), siteDwn.refuseMessages),
});
