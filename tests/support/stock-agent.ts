import { join } from 'node:path';
import { AgentDidApi, AgentDidResolverCache, DwnDidStore } from '@web5/agent';
import { Web5 } from '@web5/api';
import { DidDht, DidJwk } from '@web5/dids';
import { Web5UserAgent } from '@web5/user-agent';

/** The agent that `Web5.connect()` makes, aimed at our relay and given the wallet's identity. */
export async function startStockAgent(portableDid, { relayUrl, dataPath }) {
  const dht = {
    methodName: 'dht',
    resolve: (did) => DidDht.resolve(did, { gatewayUri: relayUrl }),
    getSigningMethod: (options) => DidDht.getSigningMethod(options),
  };
  // Its default place is DATA/ in the working folder, whatever `dataPath` says.
  const resolverCache = new AgentDidResolverCache({ location: join(dataPath, 'DID_CACHE') });
  const didApi = new AgentDidApi({ didMethods: [dht, DidJwk], resolverCache, store: new DwnDidStore() });
  const agent = await Web5UserAgent.create({ dataPath, didApi, agentDid: await DidJwk.create() });
  const { uri } = portableDid;
  await agent.identity.import({
    portableIdentity: { portableDid, metadata: { name: 'Alice', uri, tenant: agent.agentDid.uri } },
  });
  await agent.sync.registerIdentity({ did: uri });
  return { dwn: new Web5({ agent, connectedDid: uri }).dwn, sync: () => agent.sync.sync() };
}
