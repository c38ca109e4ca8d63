export function createPayments(_dependencies: unknown): object {
  return {};
}
