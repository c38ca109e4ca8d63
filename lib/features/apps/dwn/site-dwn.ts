import { WalletError } from '../../../base/errors.ts';
import { createKeyedLock } from '../../../base/locks.ts';
import type { DwnCall } from '../../../runtime/transports/sites/call.ts';
import type { Connection } from '../permissions/types.ts';
import { createConcurrencyLimit } from './concurrency-limit.ts';
import { deleteRecord } from './delete.ts';
import { timestampOf } from './engine.ts';
import { type Reach, reachOf } from './gate.ts';
import { configureProtocol, queryProtocols } from './protocols.ts';
import { queryRecords } from './query.ts';
import { readRecord } from './read.ts';
import { createReaderKeys } from './reader-keys.ts';
import type { AnyRequest, QueryRequest } from './requests.ts';
import { createSeenRecords } from './seen-records.ts';
import { subscribe } from './subscribe.ts';
import type { CallContext, SharingHooks, SiteDwnDependencies, SiteResponse } from './types.ts';
import { writeRecord } from './write.ts';

// The replica commits concurrent writes together, so a burst should reach it whole.
const RUNNING_CALLS_PER_SITE = 512;

type Operation<Request> = (context: CallContext, request: Request) => Promise<SiteResponse>;

function refuseBorrowedAuthority({ granteeDid, signAsOwnerDelegate, messageParams }: AnyRequest): void {
  if (
    granteeDid ||
    signAsOwnerDelegate ||
    messageParams?.delegatedGrant ||
    messageParams?.permissionGrantId
  ) {
    throw new WalletError('forbidden', 'A site cannot use permission grants or delegates.');
  }
}

/** The DID whose servers the request is for, if any. */
function remoteOf({ target, remote }: AnyRequest, did: string): string | undefined {
  const isAnothers = target !== undefined && target !== did;
  if (remote ?? isAnothers) return target ?? did;
  if (isAnothers) throw new WalletError('forbidden', "A site reaches only the connected identity's own DWN.");
  return undefined;
}

/** The same reach, which also tells the logs why it let the call pass. */
function withRulings(reach: Reach, call: DwnCall): Reach {
  return {
    ...reach,
    require(permission, place) {
      reach.require(permission, place);
      call.noteRuling?.(reach.rulingOn(permission, place));
    },
  };
}

/** The user's DWN as sites reach it, through `dwn.*` and `agent` alike. */
export function createSiteDwn(services: SiteDwnDependencies) {
  const { connections, identities, platform } = services;
  const withinLimit = createConcurrencyLimit(RUNNING_CALLS_PER_SITE);
  const oneCopyAtATime = createKeyedLock();
  const seenRecordsOf = createSeenRecords(platform.session);
  const readerKeys = createReaderKeys();
  let hooks: SharingHooks | undefined;
  const reaches = new WeakMap<Connection, Reach>();

  async function currentReach(origin: string, did: string): Promise<Reach> {
    const connection = await connections.require(origin, did);
    const reach = reaches.get(connection) ?? reachOf(connection);
    reaches.set(connection, reach);
    return reach;
  }

  /** As whom the request acts, and whose servers it asks. Throws if the site may not. It needs no key. */
  async function routeOf(request: AnyRequest, call: DwnCall): Promise<Pick<CallContext, 'did' | 'remote'>> {
    const connection = await connections.require(call.origin);
    const did = request.author ?? connection.did;
    if (did !== connection.did && !(await connections.find(call.origin, did))) {
      throw new WalletError(
        'forbidden',
        'This site is not connected to the identity that it names as author.',
      );
    }
    refuseBorrowedAuthority(request);
    return { did, remote: remoteOf(request, did) };
  }

  async function contextOf(request: AnyRequest, call: DwnCall): Promise<CallContext> {
    const { did, remote } = await routeOf(request, call);
    return {
      ...hooks,
      readerKeys,
      services,
      call,
      did,
      remote,
      signer: await identities.signer(did),
      timestamp: timestampOf(call.madeAt),
      seenRecords: seenRecordsOf(call.origin),
      reach: async () => withRulings(await currentReach(call.origin, did), call),
    };
  }

  function queued<Request extends AnyRequest>(operation: Operation<Request>) {
    return async (request: Request, call: DwnCall): Promise<SiteResponse> => {
      const context = await contextOf(request, call);
      // A page back from the back/forward cache sends its calls again while the first copies may still run.
      return oneCopyAtATime(call.requestId, () =>
        withinLimit(call.origin, () => operation(context, request)),
      );
    };
  }

  return {
    routeOf,
    contextOf,
    queued,
    share(given: SharingHooks): void {
      hooks = given;
    },
    write: queued(writeRecord),
    delete: queued(deleteRecord),
    read: queued(readRecord),
    query: queued(queryRecords),
    configureProtocol: queued(configureProtocol),
    queryProtocols: queued(queryProtocols),
    subscribe: async (request: QueryRequest, call: DwnCall): Promise<SiteResponse> =>
      subscribe(await contextOf(request, call), request),
  };
}

export type SiteDwn = ReturnType<typeof createSiteDwn>;
