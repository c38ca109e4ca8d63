export function createRelayConnect(_dependencies: unknown): object {
  return {};
}
