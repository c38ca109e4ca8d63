// A wallet's identity in Node, from its phrase: another device of the same person.
import { ProtocolsConfigure, RecordsSubscribe, RecordsWrite } from '@tbd54566975/dwn-sdk-js';
import { utf8Bytes } from '../../lib/base/bytes.ts';
import { createSign } from '../../lib/base/crypto/signatures.ts';
import { SLOTS } from '../../lib/features/identities/derivation.ts';
import { identityKeyOf, seedOf } from '../../lib/features/vault/derivation.ts';
import { createPeerResolver } from '../../sandbox/peer-resolver.ts';
import { note, PATH, PROTOCOL } from './page/notes.js';

const POSTS_AT_ONCE = 4;

export async function ownerOf({ did, phrase }, { dwnUrl, didRelayUrl }) {
  const seed = await seedOf(phrase);
  const keys = [
    identityKeyOf(seed, 0, SLOTS.dht, 'Ed25519'),
    identityKeyOf(seed, 0, SLOTS.dhtSig, 'Ed25519'),
    identityKeyOf(seed, 0, SLOTS.dhtEnc, 'secp256k1'),
  ];
  const signer = { keyId: `${did}#sig`, algorithm: 'EdDSA', sign: await createSign(keys[1]) };
  const { didDocument: document, didDocumentMetadata } = await createPeerResolver(didRelayUrl).resolve(did);
  let written = 0;

  function requestFor(message, body) {
    const rpc = { jsonrpc: '2.0', id: '1', method: 'dwn.processMessage', params: { target: did, message } };
    return { method: 'POST', headers: { 'dwn-request': JSON.stringify(rpc) }, body };
  }

  async function signNote() {
    const { data, message: options } = note(written++);
    const body = JSON.stringify(data);
    const { message } = await RecordsWrite.create({ ...options, data: utf8Bytes(body), signer });
    return { recordId: message.recordId, request: requestFor(message, body) };
  }

  async function post(request) {
    const { status } = (await (await fetch(dwnUrl, request)).json()).result.reply;
    if (status.code !== 202) throw new Error(`The server answered ${status.code}: ${status.detail}`);
  }

  return {
    portableDid: { uri: did, document, metadata: didDocumentMetadata, privateKeys: keys },
    signNote,

    async subscription() {
      return { target: did, message: (await RecordsSubscribe.create({ filter: PATH, signer })).message };
    },

    async fillServer(count) {
      await post(requestFor((await ProtocolsConfigure.create({ definition: PROTOCOL, signer })).message));
      const lane = async () => {
        while (written < count) await post((await signNote()).request);
      };
      await Promise.all(Array.from({ length: POSTS_AT_ONCE }, lane));
    },
  };
}
