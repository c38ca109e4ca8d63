/** A credential as a card shows it. */
export interface CredentialSummary {
  id: string;
  title: string;
  issuer: string;
}

export interface CredentialMatch {
  satisfied: boolean;
  /** The fewest valid credentials that meet the definition. */
  selected: (CredentialSummary & { jwt: string })[];
  /** What is lacking, in words for the user. */
  missing: string[];
}

/** What payments use of the user's credentials. */
export interface CredentialSource {
  match(did: string, presentationDefinition: unknown): Promise<CredentialMatch>;
}
