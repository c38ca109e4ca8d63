// The published engine in Node, as other software that holds an identity's exported keys.
import { PrivateKeySigner } from '@tbd54566975/dwn-sdk-js';
import { callWallet } from './support.ts';

/** `page` is a page of the wallet. `root` is the key that the identity's records are encrypted for. */
export async function exportedKeys({ did, password }, page) {
  const exported = await callWallet(page, 'identity.export', { did, password });
  const { document, privateKeys } = exported.portableDid ?? exported;
  const keyOf = (fragment) => {
    const { publicKeyJwk } = document.verificationMethod.find(({ id }) => id.endsWith(fragment));
    return privateKeys.find(({ x }) => x === publicKeyJwk.x);
  };
  return {
    signer: new PrivateKeySigner({ privateJwk: keyOf('#0'), keyId: `${did}#0`, algorithm: 'EdDSA' }),
    root: { rootKeyId: `${did}#enc`, derivedPrivateKey: keyOf('#enc') },
  };
}

export async function sendToServer(url, target, message, body) {
  const params = { target, message };
  const request = JSON.stringify({ jsonrpc: '2.0', id: 1, method: 'dwn.processMessage', params });
  const headers = { 'dwn-request': request, ...(body && { 'content-type': 'application/octet-stream' }) };
  const response = await fetch(url, { method: 'POST', headers, body });
  const inHeader = response.headers.get('dwn-response');
  const { reply } = (inHeader ? JSON.parse(inHeader) : await response.json()).result;
  return { ...reply, data: inHeader && Buffer.from(await response.arrayBuffer()) };
}
