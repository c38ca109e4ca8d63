// `bearer-wallet admin`. The commands work on the database, whether or not a server runs.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { formatBytes, formatCount } from '../../lib/base/format.ts';
import { DAY } from '../../lib/base/time.ts';
import { invitationAddress } from '../../lib/protocols/dwn/refusals.ts';
import { isTenantName } from '../access/gate.ts';
import { addMember, createInvitation } from '../access/invitations.ts';
import { MODULES } from '../modules.ts';
import { readSettings, type Settings, wholeNumber } from '../settings.ts';
import type { Database } from '../store/database.ts';
import { openDatabase, sqliteFileIn } from '../store/open.ts';
import { getValue } from '../store/values.ts';
import { backUp } from './backup.ts';
import { listTenants, removeTenant } from './tenants.ts';

const text = { type: 'string' } as const;
const FLAGS = { data: text, database: text, uses: text, days: text, json: { type: 'boolean' } } as const;

interface Call {
  database: Database;
  settings: Settings;
  argument?: string;
  flags: { uses?: string; days?: string; json?: boolean };
}

function didIn(argument: string | undefined): string {
  const did = argument?.trim();
  if (isTenantName(did) && /^did:[a-z0-9]+:./.test(did)) return did;
  throw new Error('Name the identity by its DID, such as did:dht:….');
}

const COMMANDS: Record<string, (call: Call) => Promise<string>> = {
  async tenants({ database, flags }) {
    const tenants = await listTenants(database.reader);
    if (flags.json) return JSON.stringify(tenants, null, 2);
    const line = (size: string, messages: string, changed: string, did: string): string =>
      `${size.padStart(10)}  ${messages.padStart(9)}  ${changed.padEnd(11)}  ${did}`;
    const lines = tenants.map(({ bytes, messages, changedAt, did }) =>
      line(formatBytes(bytes), String(messages), changedAt?.slice(0, 10) ?? 'never', did),
    );
    return lines.length > 0
      ? [line('Size', 'Messages', 'Last change', 'DID'), ...lines].join('\n')
      : 'No tenants.';
  },

  async remove({ database, argument }) {
    const did = didIn(argument);
    const tenant = (await listTenants(database.reader)).find((known) => known.did === did);
    if (!tenant) throw new Error(`${did} is not a tenant of this server.`);
    for (const module of MODULES) await module.removeTenant?.(database, did);
    await removeTenant(database, did);
    return `Removed ${did}, with ${formatCount(tenant.messages, 'message')}. If the server is not private, or --allow names it, it can come back.`;
  },

  async admit({ database, argument }) {
    const did = didIn(argument);
    return (await addMember(database.writer, did)) ? `Admitted ${did}.` : `${did} was admitted already.`;
  },

  async invite({ database, settings, flags }) {
    const uses = wholeNumber('--uses', flags.uses, 5);
    const days = wholeNumber('--days', flags.days, 7, 3650);
    if (uses === 0 || days === 0) throw new Error('--uses and --days must be at least 1.');
    const server = (await getValue(database.reader, 'public-url')) ?? settings.publicUrl;
    if (!server) throw new Error('Start the server once first, so that its address is known.');
    return invitationAddress(server, await createInvitation(database.writer, uses, days * DAY));
  },

  async backup({ database, settings, argument }) {
    if (!argument) throw new Error('Name the file for the backup.');
    await backUp(database, settings.databaseUrl, resolve(argument));
    return `Wrote ${resolve(argument)}.`;
  },
};

export async function admin(args: string[]): Promise<void> {
  const { values: flags, positionals } = parseArgs({ args, options: FLAGS, allowPositionals: true });
  const [name = '', argument, surplus] = positionals;
  const command = Object.hasOwn(COMMANDS, name) ? COMMANDS[name] : undefined;
  if (!command) throw new Error(`admin takes one of these commands: ${Object.keys(COMMANDS).join(', ')}.`);
  if (surplus !== undefined) throw new Error(`admin ${name} does not take "${surplus}".`);
  const settings = readSettings(flags, process.env);
  if (!settings.databaseUrl && !existsSync(sqliteFileIn(settings.dataDir))) {
    throw new Error(`${settings.dataDir} holds no server's data. Give the --data or --database of serve.`);
  }
  const database = await openDatabase(settings, MODULES);
  console.log(await command({ database, settings, argument, flags }).finally(database.close));
}
