import { RecordsRead, RecordsWrite } from '@tbd54566975/dwn-sdk-js';
import { utf8Bytes, utf8Text } from '../../../lib/base/bytes.ts';
import { createSign } from '../../../lib/base/crypto/signatures.ts';
import { deriveDocument } from '../../../lib/features/identities/derivation.ts';
import { putPacket } from '../../../lib/protocols/did/dht/relays.ts';
import { signPacket } from '../../../lib/protocols/did/dht/signed-packet.ts';
import { bytesOf } from '../../../lib/protocols/dwn/sdk/content-ids.ts';
import { listenOnLoopback } from '../../../sandbox/http.ts';
import { startWallet } from '../../support/wallet.ts';
import { PASSWORD, setUpVault } from '../vault/support.ts';

/** A whole wallet that is not set up. Pass `{ name, platform }` of an earlier one to restart it. */
export const emptyDevice = startWallet;

/** The address of a server that has gone. */
export async function deadAddress() {
  const server = await listenOnLoopback(() => {});
  await server.stop();
  return server.url;
}

/** Ends the setup of a new wallet, or with `phrase` restores one. */
export async function setUpDevice({
  phrase,
  kind = phrase ? 'restore' : 'create',
  name = 'Home',
  ...choices
}) {
  const device = emptyDevice();
  const words = await setUpVault(device, phrase);
  await device.db.vault.put({ key: 'setup', value: { kind, step: 'servers' } });
  await finishSetup(device, { name, ...choices });
  return Object.assign(device, { phrase: words });
}

export async function finishSetup({ recovery }, choices) {
  await recovery.setup.finish({ name: 'Home', ...choices });
  await recovery.setup.settled();
  return recovery.setup.status();
}

/** Publishes a did:dht as version 0.1.0 does: at an index of its choice, and in no directory. */
export async function publishCounted({ vault, resolver }, index) {
  const { document, keys } = await deriveDocument(vault, index, {});
  const packet = await signPacket({ document }, 1_700_000_000n, await createSign(keys[0]));
  await putPacket(await resolver.relays.get(), document.id, packet);
  return document.id;
}

export async function writeNote({ replica, identities }, did, text) {
  const data = utf8Bytes(text);
  const { message } = await RecordsWrite.create({
    data,
    dataFormat: 'text/plain',
    signer: await identities.signer(did),
  });
  const { status } = await replica.process(did, { message, data });
  if (status.code !== 202) throw new Error(status.detail);
  return message.recordId;
}

export async function readNote({ replica, identities }, did, recordId) {
  const { message } = await RecordsRead.create({
    filter: { recordId },
    signer: await identities.signer(did),
  });
  const { data } = await replica.process(did, { message });
  return data && utf8Text(await bytesOf(data));
}

export async function saveBackup({ recovery: { saving }, platform }) {
  const name = await saving.prepare(PASSWORD);
  await saving.noteSaved(name);
  return Buffer.from(await (await platform.scratch.open(name)).arrayBuffer());
}

export async function loadBackup({ recovery: { loading } }, file, secret = { password: PASSWORD }) {
  const { id, chunkCount } = await loading.begin(new Blob([file]), secret);
  while ((await loading.readMore(id)) < chunkCount);
  await loading.finish(id);
}
