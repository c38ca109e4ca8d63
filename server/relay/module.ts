import { createGate } from '../access/gate.ts';
import type { ServerContext, ServerModule } from '../module.ts';
import { createDhtResolver } from './dht-resolver.ts';
import { createDirectory } from './directory.ts';
import type { Mainline } from './mainline.ts';
import { createNetwork } from './network.ts';
import { createPackets, PACKET_MIGRATIONS } from './packets.ts';
import { republish } from './republisher.ts';
import { addRelayRoutes } from './routes.ts';

function udpAddress(flag: string, text: string): { host: string; port: number } {
  const [, host, port] = /^([\w.-]+):(\d{1,5})$/.exec(text.trim()) ?? [];
  if (host && Number(port) <= 65_535) return { host, port: Number(port) };
  throw new Error(
    `${flag} takes an IPv4 address or a host name with a port, like 192.0.2.1:6881, not "${text}".`,
  );
}

async function startMainline({ flags, log }: ServerContext): Promise<Mainline | undefined> {
  if (!flags.dht) {
    if (flags['dht-bootstrap'] || flags['dht-listen'])
      throw new Error('--dht-bootstrap and --dht-listen need --dht.');
    return undefined;
  }
  const listen = udpAddress('--dht-listen', String(flags['dht-listen'] ?? '0.0.0.0:0'));
  const bootstrap = ((flags['dht-bootstrap'] ?? []) as string[]).map((text) => {
    const { host, port } = udpAddress('--dht-bootstrap', text);
    if (port === 0) throw new Error('--dht-bootstrap needs a port other than 0.');
    return `${host}:${port}`;
  });
  const { joinMainline } = await import('./mainline.ts');
  return joinMainline({ ...listen, bootstrap }, (err) => log.error({ err }, 'The DHT node failed.'));
}

/** Keeps did:dht identities from fading. docs/server-relay.md has the operator's view. */
export const relayModule: ServerModule = {
  flags: {
    dht: { type: 'boolean' },
    'dht-bootstrap': { type: 'string', multiple: true },
    'dht-listen': { type: 'string' },
  },
  migrations: PACKET_MIGRATIONS,

  async start(context) {
    const { settings, database, log, signal } = context;
    const packets = createPackets(database);
    await packets.addMissingTenants();
    const mainline = await startMainline(context);
    const network = createNetwork(settings.relays, mainline, signal);
    const directory = createDirectory(packets, network, (err) => {
      if (!signal.aborted) log.error({ err }, 'A did:dht packet could not be kept.');
    });
    const resolver = createDhtResolver(directory, context.resolver);

    // Membership alone decides: an identity must not fade because its owner has yet to accept new terms.
    const { privateRefusal } = createGate(settings, database.reader);
    const isWelcome = async (did: string): Promise<boolean> => !(await privateRefusal(did));

    context.resolver = resolver;
    context.info.didRelay = { serves: settings.isPrivate ? 'members' : 'anyone', dht: Boolean(mainline) };
    addRelayRoutes(context.app, { packets, directory, isWelcome, onStored: resolver.forget });
    // The stop does not wait for a slow relay. A turn that is cut off is taken again.
    void republish({ packets, network, directory, isWelcome, log, signal });
    return () => mainline?.close();
  },

  removeTenant: (database, did) => createPackets(database).remove(did),
};
