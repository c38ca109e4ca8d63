import { Jwt } from '@web5/credentials';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { decodeJwt } from '../../../../lib/base/crypto/jws.ts';
import { installedProtocol } from '../../../../lib/features/apps/permissions/protocols.ts';
import { verifyDidSignature } from '../../../../lib/protocols/did/verify.ts';
import { PERMISSIONS_PROTOCOL, WALLET_PROTOCOL } from '../../../../lib/protocols/dwn/reserved-protocols.ts';
import { startDidRelay } from '../../../../sandbox/did-relay.ts';
import { listenOnLoopback } from '../../../../sandbox/http.ts';
import { codeOf, nextPrompt, ORIGIN, siteCall } from '../../prompts/support.ts';
import { ALL, notesProtocol, testWallet } from './support.ts';

let relay;
beforeAll(async () => {
  relay = await startDidRelay();
});
afterAll(() => relay.stop());

const setUp = () => testWallet({ relayUrl: relay.url });
const notes = notesProtocol();
const { protocol } = notes;
const asking = (protocolDefinition, permissions = ALL) => ({
  permissionRequests: [{ protocolDefinition, permissions }],
});
const definitionIn = async (wallet, did = wallet.did) =>
  (await installedProtocol(wallet, did, protocol))?.descriptor.definition;

describe('connect', () => {
  it('fires the PIN of its prompt, installs the protocol, and then needs no prompt, even while locked', async () => {
    const wallet = await setUp();
    const call = siteCall();
    const { result, details } = await wallet.connect(asking(notes), {}, call);
    expect(result).toEqual({ did: wallet.did });
    expect(call.events).toEqual([{ type: 'open', detail: { pin: details.pin } }]);
    expect(details.pin).toMatch(/^\d{4}$/);
    expect(await definitionIn(wallet)).toEqual(notes);
    expect(await wallet.site('permissions.list')).toEqual([{ protocol, permissions: ALL }]);
    await wallet.vault.lock();
    expect(await wallet.site('connect', asking(notes), siteCall({ hasGesture: false }))).toEqual(result);
  });

  it('grants what was both asked and left ticked, and installs nothing that was declined', async () => {
    const wallet = await setUp();
    const permissionRequests = [
      { protocolDefinition: notes },
      { schema: 'Schema.test/List/', permissions: ['read', 'query'] },
    ];
    const schema = 'http://schema.test/List';
    const grants = [
      { schema, permissions: ['read', 'delete'] },
      { protocol: 'https://other.test', permissions: ALL },
    ];
    await wallet.connect({ permissionRequests }, { grants, mayPublish: false });
    expect(await wallet.connections.find(ORIGIN)).toMatchObject({
      grants: [{ schema, permissions: ['read'] }],
      mayPublish: false,
    });
    expect(await definitionIn(wallet)).toBeUndefined();
  });

  it('prompts for the difference, and keeps the identity and the terms', async () => {
    const wallet = await setUp();
    await wallet.connect(asking(notes, ['read']), { duration: 'day', mayPublish: false });
    const before = await wallet.connections.find(ORIGIN);
    const { details } = await wallet.connect(asking(notes, ['read', 'write']), {
      identity: { newName: 'Other' },
    });
    expect(details.grants).toEqual([{ protocol, permissions: ['write'] }]);
    expect(await wallet.connections.find(ORIGIN)).toEqual({
      ...before,
      grants: [{ protocol, permissions: ['read', 'write'] }],
    });
  });

  it('replaces only a definition that the user saw', async () => {
    const wallet = await setUp();
    await wallet.connect(asking(notes));
    const changed = notesProtocol({ published: false });
    expect(await wallet.page('prompt.replacements', { did: wallet.did, definitions: [changed] })).toEqual([
      { installed: notes, proposed: changed },
    ]);
    await wallet.connect(asking(changed), { replaces: [] });
    expect(await definitionIn(wallet)).toEqual(notes);
    await wallet.connect(asking(changed), { replaces: [notes] });
    expect(await definitionIn(wallet)).toEqual(changed);
  });

  it('makes one identity when the call is sent again, and does not reconnect after a revocation', async () => {
    const wallet = await setUp();
    const call = siteCall();
    const { result } = await wallet.connect(
      asking(notes),
      { identity: { newName: 'Notes' }, grants: [] },
      call,
    );
    expect(await wallet.site('connect', asking(notes), call)).toEqual(result);
    expect((await wallet.identities.list()).map(({ name }) => name)).toEqual(['Ada', 'Notes']);
    await wallet.site('disconnect');
    expect(await codeOf(wallet.site('connect', asking(notes), call))).toBe('rejected');
    expect(await wallet.site('connect', { silent: true })).toBeNull();
  });

  it('answers 200 calls with one prompt', async () => {
    const wallet = await setUp();
    const calls = Array.from({ length: 200 }, () => wallet.site('connect', {}));
    const answer = { identity: { did: wallet.did }, grants: [], mayPublish: true, duration: 'forever' };
    await wallet.prompts.approve((await nextPrompt(wallet.prompts)).id, answer);
    expect(await Promise.all(calls)).toEqual(Array(200).fill({ did: wallet.did }));
  });

  it('refuses bad requests before any prompt, naming the cause', async () => {
    const wallet = await setUp();
    const refusals = [
      [asking(notesProtocol({ protocol: WALLET_PROTOCOL })), 'forbidden', "wallet's own"],
      [
        asking(notesProtocol({ protocol: `${PERMISSIONS_PROTOCOL.replace('tbd', 'TBD')}/?a#b` })),
        'forbidden',
        "wallet's own",
      ],
      [
        asking(notesProtocol({ structure: { note: { $actions: 1 } } })),
        'invalidRequest',
        'definition is not valid',
      ],
      [asking(notesProtocol({ protocol: `${PERMISSIONS_PROTOCOL}//` })), 'invalidRequest', 'not valid'],
      [{ permissionRequests: [{ schema: 'https://s.test/a//' }] }, 'invalidRequest', 'slashes'],
      [asking({ protocol }), 'invalidRequest', 'definition is not valid'],
      [asking(notes, ['own']), 'invalidRequest', 'permissions.0'],
      [{ permissionRequests: [{}] }, 'invalidRequest', 'protocolDefinition or schema'],
      [{ permissionRequests: [{ schema: 'a b' }] }, 'invalidRequest', 'not a URI'],
      [{ permissionRequests: Array(51).fill({ schema: 'a' }) }, 'invalidRequest', '<=50'],
      [
        {
          permissionRequests: [notes, notesProtocol({ published: false })].map((protocolDefinition) => ({
            protocolDefinition,
          })),
        },
        'invalidRequest',
        'two ways',
      ],
    ];
    for (const [options, code, words] of refusals) {
      await expect(wallet.site('connect', options)).rejects.toMatchObject({
        code,
        message: expect.stringContaining(words),
      });
    }
    const withoutGesture = siteCall({ hasGesture: false });
    await expect(wallet.site('connect', {}, withoutGesture)).rejects.toThrow('user gesture');
    expect(withoutGesture.events).toEqual([]);
  });
});

describe('did', () => {
  it('is for connected sites, by their full origin', async () => {
    const wallet = await setUp();
    await wallet.connect();
    for (const origin of [`${ORIGIN}:8443`, 'https://a.notes.test']) {
      for (const name of ['did.resolve', 'did.create', 'did.sign']) {
        expect(
          await codeOf(wallet.site(name, { did: wallet.did, challenge: 'c' }, siteCall({ origin }))),
        ).toBe('notConnected');
      }
    }
    expect((await wallet.site('did.resolve', { did: wallet.did })).didDocument.id).toBe(wallet.did);
  });

  it('resolves no did:web on the user’s own machine for a public site', async () => {
    const wallet = await setUp();
    await wallet.connect();
    const host = await listenOnLoopback((_, response) => response.end());
    let connections = 0;
    host.server.on('connection', () => connections++);
    const { didResolutionMetadata } = await wallet.site('did.resolve', {
      did: `did:web:localhost%3A${host.port}`,
    });
    await host.stop();
    expect(didResolutionMetadata.errorMessage).toContain('not a public https address');
    expect(connections).toBe(0);
  });

  it('signs in with a short-lived token of its own type', async () => {
    const wallet = await setUp();
    await wallet.connect();
    const { result } = await wallet.approved(
      'did.sign',
      { challenge: 'abc', aud: 'https://bank.test' },
      () => ({}),
    );
    const jwt = decodeJwt(result);
    expect(await verifyDidSignature(jwt, wallet.resolver, { purpose: 'authentication' })).toBe(wallet.did);
    expect(jwt.header.typ).toBe('web5-signin+jwt');
    const { iat } = jwt.claims;
    expect(jwt.claims).toEqual({ iss: wallet.did, aud: ORIGIN, nonce: 'abc', iat, exp: iat + 300 });
    expect((await Jwt.verify({ jwt: result })).payload).toEqual(jwt.claims);
  });

  it('makes a further identity with the same permissions, and keeps the first as the default', async () => {
    const wallet = await setUp();
    await wallet.connect(asking(notes, ['read']));
    const { result } = await wallet.approved('did.create', { method: 'key' }, () => ({ name: 'Second' }));
    expect(result.did).toMatch(/^did:key:/);
    expect((await wallet.connections.find(ORIGIN, result.did)).grants).toEqual([
      { protocol, permissions: ['read'] },
    ]);
    expect(await definitionIn(wallet, result.did)).toEqual(notes);
    expect((await wallet.connections.find(ORIGIN)).did).toBe(wallet.did);
  });
});
