import { type ProtocolDefinition, Records } from '@tbd54566975/dwn-sdk-js';
import * as v from 'valibot';
import { WalletError } from '../../../base/errors.ts';
import { PERMISSIONS, unionOf } from './grants.ts';
import { checkDefinition, isSameDefinition } from './protocols.ts';
import type { Grant } from './types.ts';

export const MOST_REQUESTS = 50;
const NAME_LENGTH = 100;

export const displayNameSchema = v.pipe(
  v.optional(v.string(), ''),
  v.transform((name) => name.replace(/\s+/g, ' ').trim().slice(0, NAME_LENGTH).toWellFormed()),
);

const permissionRequest = v.object({
  protocolDefinition: v.optional(v.looseObject({ protocol: v.string() })),
  schema: v.optional(v.pipe(v.string(), v.nonEmpty(), v.maxLength(2000))),
  // @web5/api also knows `configure`. Any granted protocol may be configured here, behind a prompt.
  permissions: v.optional(v.array(v.picklist([...PERMISSIONS, 'configure'])), [...PERMISSIONS]),
});

export const connectOptionsSchema = v.nullish(
  v.object({
    displayName: displayNameSchema,
    permissionRequests: v.optional(v.pipe(v.array(permissionRequest), v.maxLength(MOST_REQUESTS)), []),
    silent: v.optional(v.boolean(), false),
  }),
  {},
);

export type ConnectOptions = v.InferOutput<typeof connectOptionsSchema>;

export interface Wanted {
  grants: Grant[];
  definitions: ProtocolDefinition[];
}

function normalizeSchema(schema: string): string {
  try {
    return Records.normalizeFilter({ schema }).schema ?? schema;
  } catch {
    throw new WalletError('invalidRequest', `The schema ${schema.slice(0, 100)} is not a URI.`);
  }
}

/** The engine drops one final slash each time that it reads a URI, so `a//` would be shown as `a/` and act as `a`. */
function settledSchema(schema: string): string {
  const normalized = normalizeSchema(schema);
  if (normalizeSchema(normalized) === normalized) return normalized;
  throw new WalletError('invalidRequest', `The schema ${schema.slice(0, 100)} ends in too many slashes.`);
}

/** What the requests come to, checked and normalized, with repeats merged. */
export async function readRequests(requests: ConnectOptions['permissionRequests']): Promise<Wanted> {
  const grants: Grant[] = [];
  const definitions = new Map<string, ProtocolDefinition>();
  for (const { protocolDefinition, schema, permissions: named } of requests) {
    const permissions = named.filter((name) => name !== 'configure');
    if ((protocolDefinition === undefined) === (schema === undefined)) {
      throw new WalletError(
        'invalidRequest',
        'A permission request needs either protocolDefinition or schema.',
      );
    }
    if (schema !== undefined) {
      grants.push({ schema: settledSchema(schema), permissions });
      continue;
    }
    const definition = await checkDefinition(protocolDefinition);
    const { protocol } = definition;
    if (!isSameDefinition(definitions.get(protocol) ?? definition, definition)) {
      throw new WalletError('invalidRequest', `The request defines ${protocol.slice(0, 200)} in two ways.`);
    }
    definitions.set(protocol, definition);
    grants.push({ protocol, permissions });
  }
  return { grants: unionOf(grants), definitions: [...definitions.values()] };
}
