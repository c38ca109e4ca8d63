import { PROTOCOL } from './notes.js';
import { expectStatus, timed } from './records.js';

let agent;

export function askWallet() {
  window.dwn = web5.dwn;
  window.connecting = web5.connect({ permissionRequests: [{ protocolDefinition: PROTOCOL }] });
}

export const walletConnected = () => window.connecting;

/** The stock agent with its own stores and the wallet's identity. It syncs only when told to. */
export async function startStock(portableDid, dwnUrl) {
  const { Web5 } = await import('/web5.js');
  const options = { password: 'benchmark', sync: 'off', didCreateOptions: { dwnEndpoints: [dwnUrl] } };
  ({ agent } = (await Web5.connect(options)).web5);
  const metadata = { name: 'Owner', uri: portableDid.uri, tenant: agent.agentDid.uri };
  await agent.identity.import({ portableIdentity: { portableDid, metadata } });
  await agent.sync.registerIdentity({ did: portableDid.uri });
  window.dwn = new Web5({ agent, connectedDid: portableDid.uri }).dwn;
}

export async function installProtocol() {
  expectStatus(await dwn.protocols.configure({ message: { definition: PROTOCOL } }), 202);
}

export const pullWithStock = () => timed(() => agent.sync.sync('pull'));
