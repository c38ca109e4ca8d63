import * as v from 'valibot';
import { WalletError } from '../../../base/errors.ts';
import { cidOf } from '../../../protocols/dwn/sdk/content-ids.ts';
import { siteMethod } from '../../../runtime/methods.ts';
import { checked } from './engine.ts';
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

function refuseMessages(): never {
  throw new WalletError('forbidden', 'A site cannot use the Messages interface, which spans every protocol.');
}

export function dwnMethods({ siteDwn }: { siteDwn: SiteDwn }) {
  const options = { checkBeforeUnlock: siteDwn.routeOf };
  return {
    'dwn.records.write': siteMethod('unlock', writeRequest, siteDwn.write, options),
    'dwn.records.delete': siteMethod('unlock', deleteRequest, siteDwn.delete, options),
    'dwn.records.read': siteMethod('unlock', lookupRequest, siteDwn.read, options),
    'dwn.records.query': siteMethod('unlock', queryRequest, siteDwn.query, options),
    'dwn.records.subscribe': siteMethod('unlock', lookupRequest, siteDwn.subscribe, options),
    'dwn.protocols.configure': siteMethod('unlock', configureRequest, siteDwn.configureProtocol, options),
    'dwn.protocols.query': siteMethod('unlock', protocolsRequest, siteDwn.queryProtocols, options),
    'dwn.cid': siteMethod('connection', cidRequest, ({ message }) => checked(() => cidOf(message))),
    'dwn.messages.query': siteMethod('connection', v.unknown(), refuseMessages),
    'dwn.messages.read': siteMethod('connection', v.unknown(), refuseMessages),
    'dwn.messages.subscribe': siteMethod('connection', v.unknown(), refuseMessages),
  };
}
