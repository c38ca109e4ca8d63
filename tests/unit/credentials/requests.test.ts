// Reading OpenID4VP requests, DCQL and offers: what is taken, and what must be refused.
import { createHash } from 'node:crypto';

import { DcqlQuery } from 'dcql';
import fc from 'fast-check';
import { exportJWK, SignJWT, UnsecuredJWT } from 'jose';
import * as v from 'valibot';
import { describe, expect, it } from 'vitest';
import { WalletError } from '../../../lib/base/errors.ts';

import { readOffer } from '../../../lib/protocols/credentials/openid4vci/offer.ts';
import {
  claimSetsOf,
  leanest,
  QUERY,
  requireAnswers,
} from '../../../lib/protocols/credentials/openid4vp/dcql.ts';
import { fetchRequest, readBrowserRequest } from '../../../lib/protocols/credentials/openid4vp/request.ts';
import { createResolver } from '../../../lib/protocols/did/resolver.ts';
import { certificate } from '../../support/sd-jwt.ts';

const SEEDED = { seed: 19, numRuns: 300 };
const DOOR = 'https://door.example';
const FIELDS = {
  response_type: 'vp_token',
  response_mode: 'direct_post',
  response_uri: `${DOOR}/answer`,
  nonce: 'n',
  dcql_query: { credentials: [{ id: 'a', format: 'dc+sd-jwt' }] },
};
const lookups = { resolver: createResolver({ relays: [] }), anchors: [] };

const root = await certificate('Root', { ca: true });
const leaf = await certificate('Door', { parent: root, host: 'door.example' });
const stranger = await certificate('Root', { ca: true });
const didOf = async ({ keys }) =>
  `did:jwk:${Buffer.from(JSON.stringify(await exportJWK(keys.publicKey))).toString('base64url')}`;
const [did, otherDid] = [await didOf(leaf), await didOf(stranger)];

const sign = (claims, header, { keys } = leaf) =>
  new SignJWT({ ...FIELDS, client_id: 'x509_san_dns:door.example', ...claims })
    .setProtectedHeader({ alg: 'ES256', typ: 'oauth-authz-req+jwt', x5c: [leaf.der], ...header })
    .sign(keys.privateKey);
const read = async (request, more = {}, anchors = []) =>
  fetchRequest(`openid4vp://?${new URLSearchParams({ request: await request, ...more })}`, {
    ...lookups,
    anchors,
  });

describe('a request', () => {
  it('says whether its certificate leads to an authority that the user trusts', async () => {
    const anchorOf = ({ der, name }) => [{ kind: 'certificate', value: der, name }];
    const known = { knownBy: 'certificate', signedAs: 'door.example' };
    expect((await read(sign(), {}, anchorOf(root))).verifier).toEqual({ ...known, trustedAs: 'Root' });
    expect((await read(sign(), {}, anchorOf(stranger))).verifier).toEqual(known);
  });

  const unsigned = (claims) => {
    const header = Buffer.from('{"alg":"none","typ":"oauth-authz-req+jwt"}').toString('base64url');
    return new UnsecuredJWT({ ...FIELDS, ...claims }).encode().replace(/^[^.]+/, header);
  };
  const hash = createHash('sha256').update(Buffer.from(stranger.der, 'base64')).digest('base64url');

  it('may be an unsigned object', async () => {
    expect((await read(unsigned({ client_id: `redirect_uri:${FIELDS.response_uri}` }))).recipient).toBe(DOOR);
  });

  it.each([
    ['has expired', () => read(sign({ exp: 1 }))],
    ['not valid yet', () => read(sign({ nbf: 9e9 }))],
    ['another wallet', () => read(sign({ aud: 'https://other.example' }))],
    ['another type', () => read(sign({}, { typ: 'JWT' }))],
    ['signature is not valid', () => read(sign({}, {}, stranger))],
    ['chain is broken', () => read(sign({}, { x5c: [leaf.der, stranger.der] }))],
    ['for another name', () => read(sign({ client_id: 'x509_san_dns:bank.example' }))],
    ['another host', () => read(sign({ response_uri: 'https://thief.example' }))],
    ['not the one that it names', () => read(sign({ client_id: `x509_hash:${hash}` }))],
    [
      'another DID',
      () => read(sign({ client_id: `decentralized_identifier:${otherDid}` }, { kid: `${did}#0` })),
    ],
    ['is not signed', () => read(unsigned({ client_id: `decentralized_identifier:${did}` }))],
    ['names no key', () => read(sign({ client_id: `redirect_uri:${FIELDS.response_uri}` }))],
    ['another address', () => read(unsigned({ client_id: 'redirect_uri:https://bank.example' }))],
    ['different senders', () => read(sign(), { client_id: 'x509_san_dns:bank.example' })],
    ['kind of client id', () => read(sign({ client_id: 'openid_federation:https://door.example' }))],
    ['sign a transaction', () => read(sign({ transaction_data: ['e30'] }))],
    ['cannot answer by “fragment”', () => read(sign({ response_mode: 'fragment' }))],
    ['no key or cipher', () => read(sign({ response_mode: 'direct_post.jwt' }))],
    ['a draft of OpenID4VP', () => read(sign({ dcql_query: undefined, presentation_definition: {} }))],
    ['larger than 100 KB', () => read(sign({ padding: 'x'.repeat(100_000) }))],
    [
      'another site',
      async () => {
        const request = await sign({ response_mode: 'dc_api', expected_origins: [DOOR] });
        return readBrowserRequest(
          { protocol: 'openid4vp-v1-signed', data: { request } },
          'https://thief.example',
          lookups,
        );
      },
    ],
  ])('is refused with the cause: %s', (cause, attempt) => expect(attempt()).rejects.toThrow(cause));

  it('with any value in any member is read, or refused with a cause', async () => {
    const names = [...Object.keys(FIELDS), 'client_metadata', 'exp', 'aud', 'state', 'client_id'];
    await fc.assert(
      fc.asyncProperty(fc.constantFrom(...names), fc.jsonValue(), async (name, value) => {
        const claims = { client_id: `redirect_uri:${FIELDS.response_uri}`, [name]: value };
        const outcome = await read(unsigned(claims)).catch((error) => error);
        expect(outcome instanceof WalletError || outcome.recipient === DOOR).toBe(true);
      }),
      SEEDED,
    );
  });
});

describe('DCQL', () => {
  const held = (vc) => ({ format: 'dc+sd-jwt', types: ['Badge'], vc: { ...vc, cnf: {} } });
  const queryOf = (wanted, more) =>
    v.parse(QUERY, { credentials: [{ id: 'a', format: 'dc+sd-jwt', ...wanted }], ...more });

  it('chooses the sets of claims that the dcql library does', () => {
    const name = fc.constantFrom('a', 'b');
    const leafValue = fc.constantFrom(1, 'x', true);
    const value = fc.oneof(
      leafValue,
      fc.array(leafValue, { minLength: 1, maxLength: 2 }),
      fc.dictionary(name, leafValue, { noNullPrototype: true }),
    );
    const path = fc
      .tuple(name, fc.array(fc.constantFrom('a', 'b', 0, 1, null), { maxLength: 1 }))
      .map((steps) => steps.flat());
    const claim = fc.record(
      { path, values: fc.array(leafValue, { minLength: 1 }) },
      { requiredKeys: ['path'] },
    );
    const sets = fc.array(fc.subarray(['0', '1', '2'], { minLength: 1 }), { minLength: 1, maxLength: 3 });
    let met = 0;
    fc.assert(
      fc.property(
        fc.record({ a: value, b: value }),
        fc.tuple(claim, claim, claim),
        sets,
        (vc, asked, claim_sets) => {
          const wanted = {
            id: 'a',
            format: 'dc+sd-jwt',
            claim_sets,
            claims: asked.map((one, at) => ({ ...one, id: String(at) })),
          };
          const credential = {
            credential_format: 'dc+sd-jwt',
            vct: 'Badge',
            claims: vc,
            cryptographic_holder_binding: true,
          };
          const theirs = DcqlQuery.query(DcqlQuery.parse({ credentials: [wanted] }), [credential])
            .credential_matches.a;
          const expected =
            theirs.valid_credentials?.[0].claims.valid_claim_sets.map(
              (set) => claim_sets[set.claim_set_index],
            ) ?? [];
          met += expected.length;
          expect(claimSetsOf(queryOf(wanted).credentials[0], held(vc)).map((set) => set.map(String))).toEqual(
            expected,
          );
        },
      ),
      SEEDED,
    );
    expect(met).toBeGreaterThan(30);
  });

  it('starts from the first set of claims that has none to spare', () => {
    expect(leanest([[0, 1], [2, 3], [0]])).toEqual([2, 3]);
  });

  it('takes a W3C type as its context expands it', () => {
    const meta = {
      type_values: [
        ['https://www.w3.org/2018/credentials#VerifiableCredential', 'https://example.org/vocab#Degree'],
      ],
    };
    const [wanted] = queryOf({ format: 'jwt_vc_json', meta }).credentials;
    const of = (type) => ({
      format: 'jwt_vc_json',
      subject: 'did:example:1',
      vc: {},
      types: ['VerifiableCredential', type],
    });
    expect([claimSetsOf(wanted, of('Degree')), claimSetsOf(wanted, of('Licence'))]).toEqual([[[]], []]);
  });

  it('is answered by one whole option of each required set, and by no part of another', () => {
    const credentials = [...'abcd'].map((id) => ({ id, format: 'dc+sd-jwt' }));
    const query = v.parse(QUERY, {
      credentials,
      credential_sets: [{ options: [['a'], ['b', 'c']] }, { options: [['d']], required: false }],
    });
    function isMet(ids) {
      const attempt = () =>
        requireAnswers(
          query,
          [...ids].map((queryId) => ({ queryId, credential: held({}), claims: [] })),
        );
      return Promise.resolve()
        .then(attempt)
        .then(
          () => true,
          () => false,
        );
    }
    return expect(Promise.all(['a', 'bc', 'ad', '', 'b', 'd', 'ab', 'aa'].map(isMet))).resolves.toEqual([
      true,
      true,
      true,
      false,
      false,
      false,
      false,
      false,
    ]);
  });
});

it('reads an offer with any value in any member, or refuses it with a cause', () => {
  const offer = { credential_issuer: DOOR, credential_configuration_ids: ['a'], grants: {} };
  fc.assert(
    fc.property(fc.constantFrom(...Object.keys(offer)), fc.jsonValue(), (name, value) => {
      try {
        expect(readOffer({ ...offer, [name]: value }).credential_issuer).toBe(DOOR);
      } catch (error) {
        expect(error.message).toMatch(new RegExp(`^The offer is not valid: ${name}`));
      }
    }),
    SEEDED,
  );
});
