import type { SandboxContext } from '../context.ts';

export async function startPfis(
  _context: SandboxContext,
  _issuer: { did: string; idvUrl: string },
): Promise<{ did: string; url: string; dialect: 'legacy' | 'final' }[]> {
  return [];
}
