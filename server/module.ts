import type { ParseArgsConfig } from 'node:util';
import type { HttpBindings } from '@hono/node-server';
import type { Hono } from 'hono';
import type { Logger } from 'pino';
import type { DidResolver } from '../lib/protocols/did/types.ts';
import type { EventBus } from './dwn/events.ts';
import type { ExtensionMethod } from './dwn/json-rpc.ts';
import type { Changes, Processor } from './dwn/types.ts';
import type { Settings } from './settings.ts';
import type { Database } from './store/database.ts';
import type { Migrations } from './store/schema.ts';
import type { Store } from './store/store.ts';

export type App = Hono<{ Bindings: HttpBindings }>;

export interface ServerContext {
  settings: Settings;
  /** All flags as they were given, the modules' own among them. */
  flags: Record<string, string | boolean | (string | boolean)[] | undefined>;
  database: Database;
  store: Store;
  log: Logger;
  /** Routes added here get CORS, the rate limit and metrics. */
  app: App;
  /** What `/info` answers. A module may add members. */
  info: Record<string, unknown>;

  /** JSON-RPC methods beside the published server's. They are served at `POST /` and over sockets. */
  methods: Map<string, ExtensionMethod>;
  /** Takes one message through the gate, the limits and the engine. */
  process: Processor;
  /** The same, step by step. */
  changes: Changes;
  bus: EventBus;
  /** Looks up the signers of messages. A module may replace it. */
  resolver: DidResolver;
  /** Whether the server would take this DID's messages. */
  admits(did: string): Promise<boolean>;
  /** Aborts when the server is told to stop. */
  signal: AbortSignal;
}

/** A part of the server with its own tables, flags or routes. modules.ts lists them. */
export interface ServerModule {
  /** The sync extension that it serves. `/info` announces it, and `--without` keeps it from starting. */
  extension?: string;
  flags?: ParseArgsConfig['options'];
  migrations?: Migrations;
  /** Runs after the migrations and before the server listens. What it returns is called at the stop. */
  start?(context: ServerContext): Promise<(() => unknown) | undefined>;
  /** Erases what the module keeps of a tenant that the operator removes. */
  removeTenant?(database: Database, did: string): Promise<void>;
}
