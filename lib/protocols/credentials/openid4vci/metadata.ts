// What an issuer and its authorization server say of themselves.
import * as v from 'valibot';
import type { AddressGuard } from '../../../base/addresses.ts';
import { ALGORITHM_OF, type Curve } from '../../../base/crypto/jwk.ts';
import { WalletError } from '../../../base/errors.ts';
import { abbreviate } from '../../../base/text.ts';
import { validate } from '../../../base/validate.ts';
import { member } from '../../forms/schema.ts';
import { type Reply, readReply, send, webAddress } from '../issuance/oauth.ts';
import { type Offer, PRE_AUTHORIZED } from './offer.ts';

const texts = v.optional(v.array(v.string()));
const text = v.fallback(v.optional(v.string()), undefined);

const LOOKS = v.fallback(
  v.array(
    v.object({
      name: text,
      locale: text,
      logo: v.fallback(v.optional(v.object({ uri: v.string() })), undefined),
      background_color: text,
      text_color: text,
    }),
  ),
  [],
);

const CONFIGURATION = v.object({
  format: v.string(),
  scope: v.optional(v.string()),
  vct: v.optional(v.string()),
  cryptographic_binding_methods_supported: texts,
  proof_types_supported: v.optional(
    v.object({
      jwt: v.optional(
        v.object({
          proof_signing_alg_values_supported: texts,
          key_attestations_required: v.optional(v.unknown()),
        }),
      ),
    }),
  ),
  credential_metadata: v.optional(v.object({ display: LOOKS })),
  /** Where the drafts had it. */
  display: LOOKS,
});

const ISSUER = v.object({
  credential_issuer: v.string(),
  authorization_servers: v.optional(v.array(webAddress)),
  credential_endpoint: webAddress,
  nonce_endpoint: v.optional(webAddress),
  deferred_credential_endpoint: v.optional(webAddress),
  batch_credential_issuance: v.optional(
    v.object({ batch_size: v.pipe(v.number(), v.integer(), v.minValue(1)) }),
  ),
  display: LOOKS,
});

const SERVER = v.object({
  issuer: v.string(),
  token_endpoint: webAddress,
  authorization_endpoint: v.optional(webAddress),
  pushed_authorization_request_endpoint: v.optional(webAddress),
  dpop_signing_alg_values_supported: texts,
});

export type Look = v.InferOutput<typeof LOOKS>[number];
export type Configuration = v.InferOutput<typeof CONFIGURATION>;
export type IssuerMetadata = v.InferOutput<typeof ISSUER>;
export type ServerMetadata = v.InferOutput<typeof SERVER>;

export interface Metadata {
  issuer: IssuerMetadata;
  server: ServerMetadata;
  /** Those of the offer, by id. */
  configurations: [id: string, Configuration][];
}

const withoutSlash = (address: string): string => address.replace(/\/$/, '');
export const isSameIssuer = (one: string, other: string): boolean =>
  withoutSlash(one) === withoutSlash(other);

/** Version 1.0 puts `.well-known` before the path, and the drafts and OpenID Connect put it after. */
async function wellKnown(base: string, names: string[], guard: AddressGuard): Promise<Reply> {
  const { origin, pathname } = new URL(base);
  const path = withoutSlash(pathname);
  const addresses = names.flatMap((name) => [`/.well-known/${name}${path}`, `${path}/.well-known/${name}`]);
  let reply: Reply | undefined;
  for (const address of new Set(addresses)) {
    reply = await send(origin + address, { guard, headers: { accept: 'application/json' } });
    if (reply.status >= 500 || (reply.status < 300 && Object.keys(reply.body).length > 0)) return reply;
  }
  throw new WalletError('invalidRequest', `${new URL(base).host} does not describe itself as an issuer.`);
}

export const readConfiguration = (json: unknown): Configuration =>
  validate(CONFIGURATION, json, "The issuer's description of the credential");

export async function fetchMetadata(offer: Offer, guard: AddressGuard): Promise<Metadata> {
  const { credential_issuer: address, grants } = offer;
  const reply = await wellKnown(address, ['openid-credential-issuer'], guard);
  const issuer = readReply(ISSUER, reply);
  if (!isSameIssuer(issuer.credential_issuer, address)) {
    throw new WalletError('invalidRequest', "The issuer's metadata is that of another issuer.");
  }
  const mustEncrypt = ['credential_response_encryption', 'credential_request_encryption'].some(
    (name) => member(reply.body[name], 'encryption_required') === true,
  );
  if (mustEncrypt) {
    throw new WalletError(
      'invalidRequest',
      'The issuer demands a second layer of encryption, which the wallet does not support.',
    );
  }
  const configurations = offer.credential_configuration_ids.map((id): [string, Configuration] => {
    const json = member(reply.body.credential_configurations_supported, id);
    if (json) return [id, readConfiguration(json)];
    throw new WalletError(
      'invalidRequest',
      `The issuer does not describe “${abbreviate(id, 80)}”, which it offers.`,
    );
  });

  const servers = issuer.authorization_servers ?? [address];
  const chosen =
    (grants[PRE_AUTHORIZED] ?? grants.authorization_code)?.authorization_server ?? servers[0] ?? address;
  if (!servers.some((listed) => isSameIssuer(listed, chosen))) {
    throw new WalletError(
      'invalidRequest',
      'The offer names a sign-in server that its issuer does not list.',
    );
  }
  const server = readReply(
    SERVER,
    await wellKnown(chosen, ['oauth-authorization-server', 'openid-configuration'], guard),
  );
  if (!isSameIssuer(server.issuer, chosen)) {
    throw new WalletError('invalidRequest', "The sign-in server's metadata is that of another server.");
  }
  return { issuer, server, configurations };
}

/** What a credential will be bound to: a fresh key on this curve, the identity's DID, or nothing. */
export type Binding = Curve | 'did' | 'none';

/** Throws, naming the cause, for a credential that this wallet cannot take. */
export function bindingOf(configuration: Configuration): Binding {
  const {
    format,
    proof_types_supported: proofs,
    cryptographic_binding_methods_supported: methods,
  } = configuration;
  const cannot = (cause: string): WalletError => new WalletError('invalidRequest', cause);
  const isSdJwt = /^[dv]c\+sd-jwt$/.test(format);
  if (!isSdJwt && format !== 'jwt_vc_json' && format !== 'vc+jwt') {
    throw cannot(`The wallet does not support its format, ${abbreviate(format, 40)}.`);
  }
  if (proofs && (!proofs.jwt || proofs.jwt.key_attestations_required !== undefined)) {
    throw cannot('Its issuer demands a certified hardware key, which a browser extension does not have.');
  }
  if (!isSdJwt) return 'did';
  if (!proofs && !methods) return 'none';
  const algorithms = proofs?.jwt?.proof_signing_alg_values_supported ?? ['ES256'];
  const curve = (['P-256', 'Ed25519', 'secp256k1'] as const).find((name) =>
    algorithms.includes(ALGORITHM_OF[name]),
  );
  if (curve && (methods?.includes('jwk') ?? true)) return curve;
  throw cannot('Its issuer takes no kind of key that the wallet can make for it.');
}

/** The look in the user's language, or else the first. */
export function chooseLook(looks: Look[], languages: readonly string[]): Look | undefined {
  const inLanguage = (wanted: string): Look | undefined =>
    looks.find(({ locale }) => locale?.toLowerCase().split('-')[0] === wanted.toLowerCase().split('-')[0]);
  return [...languages, 'en'].map(inLanguage).find(Boolean) ?? looks[0];
}
