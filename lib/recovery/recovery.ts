export function createRecovery(_dependencies: unknown): object {
  return {};
}
