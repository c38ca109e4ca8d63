export function SecuritySettings() {
  return null;
}
