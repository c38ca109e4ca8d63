// The issuer's side of the Known Customer Credential flow: SIOPv2, a web form, then OID4VCI.
import { randomUUID } from 'node:crypto';
import type { DidResolver } from '@web5/dids';
import type { Authority } from './authority.ts';
import { KNOWN_CUSTOMER } from './definition.ts';
import { COUNTRIES, DONE_PAGE, FORM_PAGE } from './form-page.ts';
import { Refusal, verifyProof } from './proofs.ts';

const GRANT = 'urn:ietf:params:oauth:grant-type:pre-authorized_code';
const ALGORITHMS = ['EdDSA', 'ES256K', 'ES256'];
const METHODS = ['did:dht', 'did:jwk', 'did:key', 'did:web'];
const LIFETIME_SECONDS = 3600;

/** The query and the body together, and the bearer token. */
export interface Call {
  fields: Record<string, unknown>;
  token?: string;
}

export type Routes = Record<string, (call: Call) => Promise<string | object> | string | object>;

/** What a test can change while the issuer runs. */
export interface Conduct {
  /** While true, deferred requests get `issuance_pending`. */
  reviewing: boolean;
  /** A presentation definition of credentials that an applicant must show first. */
  asksFor?: object;
}

interface Applicant {
  did: string;
  visit: string;
  code?: string;
  answer?: { passed: boolean; country: string };
  token?: string;
  nonce: string;
  transaction?: string;
  credential?: string;
}

export function issuanceRoutes(
  url: string,
  authority: Authority,
  resolver: DidResolver,
  conduct: Conduct,
): Routes {
  const nonces = new Set<unknown>();
  const applicants: Applicant[] = [];
  const inAnHour = (): number => Math.floor(Date.now() / 1000) + LIFETIME_SECONDS;

  function applicantWith(name: keyof Applicant, value: unknown, error: string): Applicant {
    const applicant = applicants.find((candidate) => value !== undefined && candidate[name] === value);
    if (applicant) return applicant;
    throw new Refusal(error, 'This application is not known, or has ended.', name === 'token' ? 401 : 400);
  }

  return {
    async 'GET /idv'() {
      const nonce = randomUUID();
      nonces.add(nonce);
      const request = {
        client_id: authority.did,
        scope: 'openid',
        response_type: conduct.asksFor ? 'id_token vp_token' : 'id_token',
        response_mode: 'direct_post',
        response_uri: `${url}/idv`,
        presentation_definition: conduct.asksFor,
        client_metadata: { client_name: 'Sandbox identity check', subject_syntax_types_supported: METHODS },
        nonce,
        exp: inAnHour(),
      };
      return `${new URLSearchParams({ client_id: authority.did, request: await authority.sign(request, 'JWT') })}`;
    },

    async 'POST /idv'({ fields }) {
      const { iss, sub, nonce } = await verifyProof(fields.id_token, 'JWT', authority.did, resolver);
      if (iss !== sub || !nonces.delete(nonce))
        throw new Refusal('invalid_token', 'The nonce or subject is wrong.');
      if (conduct.asksFor) {
        const shown = await verifyProof(fields.vp_token, 'JWT', authority.did, resolver);
        if (shown.iss !== iss || shown.nonce !== nonce)
          throw new Refusal('invalid_token', 'The presentation is wrong.');
      }
      const [visit, code] = [randomUUID(), randomUUID()];
      applicants.push({ did: String(iss), visit, code, nonce: randomUUID() });
      const credential_offer = {
        credential_issuer: url,
        credential_configuration_ids: [KNOWN_CUSTOMER],
        grants: { [GRANT]: { 'pre-authorized_code': code, interval: 1 } },
      };
      return { url: `${url}/form?visit=${visit}`, credential_offer };
    },

    'GET /form': ({ fields }) =>
      applicantWith('visit', fields.visit, 'invalid_request').answer ? DONE_PAGE : FORM_PAGE,

    'POST /form'({ fields }) {
      const country = String(fields.country);
      if (!Object.hasOwn(COUNTRIES, country)) throw new Refusal('invalid_request', 'Choose a country.');
      applicantWith('visit', fields.visit, 'invalid_request').answer ??= {
        country,
        passed: fields.outcome !== 'fail',
      };
      return DONE_PAGE;
    },

    'GET /.well-known/oauth-authorization-server': () => ({ issuer: url, token_endpoint: `${url}/token` }),

    'GET /.well-known/openid-credential-issuer': () => ({
      credential_issuer: url,
      credential_endpoint: `${url}/credential`,
      deferred_credential_endpoint: `${url}/deferred`,
      credential_configurations_supported: {
        [KNOWN_CUSTOMER]: {
          format: 'jwt_vc_json',
          cryptographic_binding_methods_supported: METHODS,
          credential_signing_alg_values_supported: ['EdDSA'],
          proof_types_supported: { jwt: { proof_signing_alg_values_supported: ALGORITHMS } },
        },
      },
    }),

    async 'POST /token'({ fields }) {
      if (fields.grant_type !== GRANT)
        throw new Refusal('unsupported_grant_type', 'Use a pre-authorized code.');
      const applicant = applicantWith('code', fields['pre-authorized_code'], 'invalid_grant');
      const { did, nonce: c_nonce } = applicant;
      if (fields.client_id !== did) throw new Refusal('invalid_client', 'The code is for another DID.');
      if (!applicant.answer) throw new Refusal('authorization_pending', 'The form has not been sent yet.');
      applicant.code = undefined;
      const claims = { iss: authority.did, aud: authority.did, sub: did, client_id: did, jti: randomUUID() };
      applicant.token = await authority.sign({ ...claims, exp: inAnHour(), c_nonce }, 'at+jwt');
      return { access_token: applicant.token, token_type: 'bearer', expires_in: LIFETIME_SECONDS, c_nonce };
    },

    async 'POST /credential'({ fields, token }) {
      const applicant = applicantWith('token', token, 'invalid_token');
      if (fields.format !== 'jwt_vc_json')
        throw new Refusal('unsupported_credential_type', 'Ask for jwt_vc_json.');
      const { jwt } = (fields.proof ?? {}) as { jwt?: string };
      const { iss, nonce } = await verifyProof(jwt, 'openid4vci-proof+jwt', authority.did, resolver);
      if (iss !== applicant.did || nonce !== applicant.nonce)
        throw new Refusal('invalid_proof', 'The proof is wrong.');
      applicant.transaction ??= randomUUID();
      return { transaction_id: applicant.transaction };
    },

    async 'POST /deferred'({ fields, token }) {
      const applicant = applicantWith('token', token, 'invalid_token');
      if (!applicant.transaction || fields.transaction_id !== applicant.transaction) {
        throw new Refusal('invalid_transaction_id', 'There is no such transaction.');
      }
      if (conduct.reviewing) throw new Refusal('issuance_pending', 'The check is under way.');
      if (!applicant.answer?.passed)
        throw new Refusal('credential_request_denied', 'The identity check failed.');
      applicant.credential ??= await authority.issue(applicant.did, applicant.answer.country);
      return { credential: applicant.credential };
    },
  };
}
