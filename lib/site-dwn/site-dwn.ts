export function createSiteDwn(_dependencies: unknown): object {
  return {};
}
