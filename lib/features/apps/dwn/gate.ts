// Every decision on what a site may do with the user's DWN. What no rule here allows is refused.
import { sha256 } from '@noble/hashes/sha2.js';
import { Message, type RecordsWriteMessage } from '@tbd54566975/dwn-sdk-js';
import { toBase64Url, utf8Bytes } from '../../../base/bytes.ts';
import { WalletError } from '../../../base/errors.ts';
import { isReservedProtocol } from '../../../protocols/dwn/reserved-protocols.ts';
import { SITE_TAG } from '../../../protocols/dwn/site-tag.ts';
import type { Alternative } from '../../../protocols/dwn/types.ts';
import type { Ruling } from '../../../runtime/transports/sites/call.ts';
import type { Connection, Grant, Permission } from '../permissions/types.ts';

/** All that the gate knows of a record. URIs are as the engine normalizes them. */
export interface Place {
  protocol?: string;
  schema?: string;
  author?: string;
  /** The value of its site tag. */
  mark?: string;
}

export interface Reach {
  /** The value of the site tag on this site's own records. */
  mark: string;
  allows(permission: Permission, place: Place): boolean;
  require(permission: Permission, place: Place): void;
  requirePublishing(published: boolean | undefined): void;
  /** For the logs: why `require` passed. */
  rulingOn(permission: Permission, place: Place): Ruling;
  /** For the logs: what `within` does to a search with this filter. */
  rulingOnSearch(
    permission: Permission,
    filter: Pick<Place, 'protocol' | 'schema'>,
    foundNothing?: boolean,
  ): Ruling;
  /** Those whose definitions it may see. */
  protocols: string[];
  /** What `allows` lets the site see, as filters. */
  within(permission: Permission): Alternative[];
}

export function placeOf(write: RecordsWriteMessage): Place {
  const { protocol, schema, tags } = write.descriptor;
  const mark = tags?.[SITE_TAG];
  return {
    protocol,
    schema,
    author: Message.getAuthor(write),
    mark: typeof mark === 'string' ? mark : undefined,
  };
}

/** A hash, so that a published record does not spell out which site the user was on. */
function markOf({ did, origin }: Connection): string {
  return toBase64Url(sha256(utf8Bytes(`${did} ${origin}`)).subarray(0, 16));
}

/** It names nothing of the record, of which the site may know only the id. */
function refusal(permission: Permission, { protocol }: Place, isKnown: boolean): WalletError {
  const cause = isKnown
    ? `its permissions for ${protocol === undefined ? 'that schema' : 'that protocol'} do not include "${permission}"`
    : 'it holds no grant for their protocol or schema';
  return new WalletError('forbidden', `This site may not ${permission} such records: ${cause}.`);
}

export function reachOf(connection: Connection): Reach {
  const { did, mayPublish } = connection;
  const mark = markOf(connection);
  const grants = connection.grants.filter(
    (grant) => !('protocol' in grant && isReservedProtocol(grant.protocol)),
  );
  const protocols = grants.flatMap((grant) => ('protocol' in grant ? [grant.protocol] : []));

  function grantFor({ protocol, schema }: Place): Grant | undefined {
    return grants.find((grant) =>
      'protocol' in grant ? grant.protocol === protocol : protocol === undefined && grant.schema === schema,
    );
  }

  function allows(permission: Permission, place: Place): boolean {
    const grant = grantFor(place);
    if (grant?.permissions.includes(permission)) return true;
    const isOwn = place.protocol === undefined && place.author === did && place.mark === mark;
    // A user who grants a schema without "write" means that the site writes no such records at all.
    const changesIt = permission === 'write' || permission === 'delete';
    return isOwn && !(changesIt && grant);
  }

  function rulingOn(permission: Permission, place: Place): Ruling {
    if (!grantFor(place)?.permissions.includes(permission)) {
      return { rule: 'A site reaches the records outside any protocol that it wrote itself.' };
    }
    const target = place.protocol === undefined ? 'schema' : 'protocol';
    return { rule: `Its permissions for that ${target} include "${permission}".` };
  }

  function rulingOnSearch(
    permission: Permission,
    { protocol, schema }: Pick<Place, 'protocol' | 'schema'>,
    foundNothing = false,
  ): Ruling {
    const named = { protocol, schema };
    const grant = grantFor(named);
    if (grant?.permissions.includes(permission)) return rulingOn(permission, named);
    if (grant || protocol !== undefined) {
      return { rule: refusal(permission, named, grant !== undefined).message, isLimited: true };
    }
    if (schema !== undefined && foundNothing) {
      const rule = 'This site holds no grant for that schema, so only what else it may reach was searched.';
      return { rule, isLimited: true };
    }
    const lacksIt = grants.some(({ permissions }) => !permissions.includes(permission));
    return lacksIt
      ? { rule: `Narrowed: some of this site's grants do not include "${permission}".`, isLimited: true }
      : { rule: 'Narrowed to its grants, and the records that it wrote itself.' };
  }

  return {
    mark,
    protocols,
    allows,
    rulingOn,
    rulingOnSearch,

    require(permission, place) {
      if (!allows(permission, place)) throw refusal(permission, place, grantFor(place) !== undefined);
    },

    requirePublishing(published) {
      if (published && !mayPublish) throw new WalletError('forbidden', 'This site may not publish records.');
    },

    within: (permission) => [
      ...grants
        .filter(({ permissions }) => permissions.includes(permission))
        .map((grant) =>
          'protocol' in grant ? { protocol: grant.protocol } : { protocol: null, schema: grant.schema },
        ),
      { protocol: null, author: did, tags: { [SITE_TAG]: mark } },
    ],
  };
}
