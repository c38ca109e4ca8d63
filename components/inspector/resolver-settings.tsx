export function ResolverSettings() {
  return null;
}
