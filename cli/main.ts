#!/usr/bin/env node
import { messageOf } from '../lib/base/errors.ts';

const USAGE = `Usage: bearer-wallet [command] [options]

  (no command)   Start the sandbox, and open a browser with the wallet and the demo dapp.
      --data <folder>           Where the profile and the servers' data last (.sandbox)
  sandbox        Start the sandbox's servers only.
      --data <folder>           As above
  demo           Run the whole journey headless, printing each step.
      --screenshots <folder>    Save a picture of each step
  serve          Run a DWN server to keep. See docs/self-hosting.md.
      --relay <url>             A did:dht relay; repeat for several (the public pkarr relays)
      --host <address>          What to listen on (127.0.0.1)
      --port <number>           (3000)
      --public-url <url>        The address that users enter, behind a proxy
      --data <folder>           Where the embedded store lasts (dwn-data)
      --database <url>          Use PostgreSQL instead; or set BEARER_DATABASE_URL
      --terms <file>            Admit only those who accept these terms and do a proof of work
      --max-record-size <size>  Such as 200mb (1gb)
      --private                 Admit only those who were invited or admitted
      --allow <did or file>     Be private, and admit these; repeat for several
      --quota <size>            The most that one identity may store (no limit)
      --rate-limit <number>     Requests a second from one address; 0 for no limit (500)
      --proxies <number>        Reverse proxies that add to X-Forwarded-For (0)
      --max-sockets <number>    (10000)
      --max-subscriptions <number>  On one socket (100)
  --without <names>         Switch off sync extensions: batches, resume, ranges, callbacks
admin          Look after that server, also while it runs. Give it the same --data or --database.
      tenants [--json]          List the identities, with their usage
      invite [--uses 5] [--days 7]  Print an address that carries an invitation
      admit <did>               Let an identity into a private server
      remove <did>              Erase an identity's data, and its admission
      backup <file>             Write a copy of all data`;

type Command = (args: string[]) => Promise<void>;

// Loaded on demand, so that a server does not load a browser driver.
const COMMANDS = new Map<string, () => Promise<Command>>([
  ['', async () => (await import('./open.ts')).open],
  ['sandbox', async () => (await import('./sandbox.ts')).sandbox],
  ['demo', async () => (await import('./demo.ts')).demo],
  ['serve', async () => (await import('./serve.ts')).serve],
  ['admin', async () => (await import('./serve.ts')).admin],
]);

async function main(args: string[]): Promise<void> {
  if (args.some((word) => ['--help', '-h'].includes(word)) || args[0] === 'help') return console.log(USAGE);
  const name = args[0]?.startsWith('-') ? '' : (args[0] ?? '');
  const load = COMMANDS.get(name);
  if (!load) throw new Error(`There is no command "${name}".\n\n${USAGE}`);
  await (await load())(args.slice(name ? 1 : 0));
}

await main(process.argv.slice(2)).catch((error: unknown) => {
  console.error(messageOf(error));
  process.exit(1);
});
