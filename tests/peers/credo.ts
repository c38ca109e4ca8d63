import { EventEmitter } from 'node:events';
import { Agent, ConsoleLogger, Kms, LogLevel, StorageUpdateService } from '@credo-ts/core';
import { OpenId4VcModule } from '@credo-ts/openid4vc';
import express from 'express';
import { listenOnLoopback } from '../../sandbox/http.ts';
import '../support/loopback-only.ts';
import { memoryStorage } from './credo-storage.ts';
// By path, since the package's index loads native code that is not built here.
import { NodeInMemoryKeyManagementStorage } from './node_modules/@credo-ts/node/build/kms/NodeInMemoryKeyManagementStorage.mjs';
import { NodeKeyManagementService } from './node_modules/@credo-ts/node/build/kms/NodeKeyManagementService.mjs';

/**
 * A Credo agent on loopback, with a did:key of P-256. `roles(url)` gives the `issuer` or `verifier`
 * options of its OpenID4VC module. Set CREDO_LOG to see why it refuses something.
 */
export async function startCredo(roles, modules = {}) {
  const app = express();
  const { url, stop } = await listenOnLoopback(app);
  const agent = new Agent({
    config: {
      allowInsecureHttpUrls: true,
      logger: new ConsoleLogger(process.env.CREDO_LOG ? LogLevel.warn : LogLevel.off),
    },
    dependencies: { FileSystem: class {}, EventEmitterClass: EventEmitter, fetch },
    modules: {
      storage: memoryStorage(),
      kms: new Kms.KeyManagementModule({
        backends: [new NodeKeyManagementService(new NodeInMemoryKeyManagementStorage())],
      }),
      openid4vc: new OpenId4VcModule({ app, ...roles(url) }),
      ...modules,
    },
  });
  await agent.dependencyManager.resolve(StorageUpdateService).setCurrentStorageVersion(agent.context, '0.5');
  await agent.initialize();
  const { didState } = await agent.dids.create({
    method: 'key',
    options: { createKey: { type: { kty: 'EC', crv: 'P-256' } } },
  });
  return {
    agent,
    app,
    url,
    did: didState.did,
    didUrl: didState.didDocument.verificationMethod[0].id,
    stop: () => stop().then(() => agent.shutdown()),
  };
}
