import { explain, WalletError } from '../../base/errors.ts';
import type { DidDocument, ResolutionResult } from './types.ts';

/** A failure with one of the error codes of DID Core, DID Resolution or the Universal Resolver. */
export class DidError extends WalletError {
  readonly resolutionCode: string;

  constructor(resolutionCode: string, message: string) {
    const isTransient = resolutionCode === 'notFound' || resolutionCode === 'internalError';
    super(isTransient ? 'unavailable' : 'invalidRequest', message);
    this.resolutionCode = resolutionCode;
  }
}

export function resolved(
  didDocument: DidDocument,
  didDocumentMetadata: ResolutionResult['didDocumentMetadata'] = {},
): ResolutionResult {
  return { didResolutionMetadata: {}, didDocument, didDocumentMetadata };
}

export function unresolved(cause: unknown): ResolutionResult {
  const error = cause instanceof DidError ? cause.resolutionCode : 'internalError';
  return {
    didResolutionMetadata: { error, errorMessage: explain(cause) },
    didDocument: null,
    didDocumentMetadata: {},
  };
}
