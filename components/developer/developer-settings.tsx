export function DeveloperSettings() {
  return null;
}
