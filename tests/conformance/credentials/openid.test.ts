// The examples of OpenID4VCI 1.0 and OpenID4VP 1.0.
import * as v from 'valibot';
import { expect, it } from 'vitest';
import { bindingOf, readConfiguration } from '../../../lib/protocols/credentials/openid4vci/metadata.ts';
import { readOffer } from '../../../lib/protocols/credentials/openid4vci/offer.ts';
import { QUERY } from '../../../lib/protocols/credentials/openid4vp/dcql.ts';
import { describeVectors, readVector } from '../../support/vectors.ts';

describeVectors('OpenID4VC examples', () => {
  it.each(['by_reference', 'multiple_credentials', 'pre-authz_code'])('reads the offer %s', (name) => {
    const offer = readVector(`openid4vci/credential_offer_${name}.json`);
    expect(readOffer(offer)).toMatchObject(offer);
  });

  const bindingIn = (name) =>
    bindingOf(
      readConfiguration(
        Object.values(
          readVector(`openid4vci/credential_metadata_${name}.json`).credential_configurations_supported,
        )[0],
      ),
    );

  it('binds a W3C credential to a DID', () => expect(bindingIn('jwt_vc_json')).toBe('did'));

  it.each([
    ['sd_jwt_vc', 'hardware key'],
    ['ldp_vc', 'does not support its format'],
    ['mso_mdoc', 'does not support its format'],
  ])('says why it cannot take %s', (name, cause) => expect(() => bindingIn(name)).toThrow(cause));

  it.each([
    'claims_alternatives',
    'complex_mdoc',
    'credentials_alternatives',
    'multi_credentials',
    'simple',
    'simple_mdoc',
    'value_matching_simple',
  ])('reads the query %s', (name) => {
    const { credentials, ...sets } = readVector(`openid4vp/query_lang/${name}.json`);
    const expected = credentials.map(({ meta: _, ...wanted }) => wanted);
    expect(v.parse(QUERY, { credentials, ...sets })).toMatchObject({ credentials: expected, ...sets });
  });
});
