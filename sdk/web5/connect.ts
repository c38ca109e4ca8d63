import type {
  ConnectOptions,
  Identified,
  ProtocolDefinition,
  Web5Provider,
} from '../../lib/provider/types.ts';
import { hasCode } from './errors.ts';
import { movedSchemas, offerMove } from './moving-in/offer.ts';
import type { Panel } from './panel.ts';
import { afterClick, hasGesture, withPanel } from './wallet.ts';

const CONNECT = { text: 'This app keeps your data in your wallet.', label: 'Connect wallet' };
const MORE = { text: 'This app needs your permission for its records.', label: 'Review in wallet' };

/** For a connected site. Only the wallet knows whether this takes a prompt, and so a click. */
async function askForMore(wallet: Web5Provider, panel: Panel, options: ConnectOptions): Promise<Identified> {
  const hadGesture = hasGesture();
  try {
    return await wallet.connect(options);
  } catch (error) {
    if (hadGesture || !hasCode(error, 'forbidden')) throw error;
    return afterClick(panel, MORE, () => wallet.connect(options));
  }
}

/** Connects with as little as it takes: nothing for a returning user, else a prompt, after a click. */
export function connectWallet(wallet: Web5Provider, options: ConnectOptions): Promise<Identified> {
  return withPanel(wallet, async (panel) => {
    // It also checks the requests, so a faulty definition is refused before the user is asked for anything.
    let connected = await wallet.connect({ ...options, silent: true });
    if (await offerMove(wallet, panel, options.displayName))
      connected = await wallet.connect({ silent: true });
    if (connected) return options.permissionRequests?.length ? askForMore(wallet, panel, options) : connected;
    const permissionRequests = [...(options.permissionRequests ?? []), ...movedSchemas()];
    const connect = (): Promise<Identified> => wallet.connect({ ...options, permissionRequests });
    return hasGesture() ? connect() : afterClick(panel, CONNECT, connect);
  });
}

/** Asks for protocols. Those that an app configures together share one prompt. */
export function createProtocolAsker(
  wallet: Web5Provider,
): (definition: ProtocolDefinition) => Promise<unknown> {
  let batch: { definitions: ProtocolDefinition[]; asked: Promise<unknown> } | undefined;

  async function ask(definitions: ProtocolDefinition[]): Promise<void> {
    const held = await wallet.permissions.list().finally(() => {
      batch = undefined;
    });
    const permissionRequests = definitions
      .filter(({ protocol }) => !held.some((grant) => grant.protocol === protocol))
      .map((protocolDefinition) => ({ protocolDefinition }));
    if (permissionRequests.length === 0) return;
    await withPanel(wallet, (panel) => askForMore(wallet, panel, { permissionRequests }));
  }

  return (definition) => {
    const definitions = batch?.definitions ?? [];
    definitions.push(definition);
    batch ??= { definitions, asked: ask(definitions) };
    return batch.asked;
  };
}
