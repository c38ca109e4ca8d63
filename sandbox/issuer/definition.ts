export const KNOWN_CUSTOMER = 'KnownCustomerCredential';

/** An offering's `requiredClaims` that the issuer's credentials meet. */
export function knownCustomerDefinition(issuerDid: string) {
  const fields = [
    { path: ['$.vc.type[*]', '$.type[*]'], filter: { type: 'string', const: KNOWN_CUSTOMER } },
    { path: ['$.vc.issuer', '$.issuer'], filter: { type: 'string', const: issuerDid } },
  ];
  return {
    id: 'known-customer',
    purpose: 'The provider must know who its customers are.',
    input_descriptors: [{ id: 'known-customer', name: 'Known Customer Credential', constraints: { fields } }],
  };
}
