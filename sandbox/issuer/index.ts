import type { SandboxContext } from '../context.ts';

export async function startIssuer(_context: SandboxContext): Promise<{ did: string; idvUrl: string }> {
  return { did: '', idvUrl: '' };
}
