import type { SandboxContext } from '../context.ts';

export async function startNameRegistry(_context: SandboxContext): Promise<{ domain: string }> {
  return { domain: '' };
}
