import { HomeScreen } from '../home/home-screen.tsx';
import { VaultGate } from '../vault/vault-gate.tsx';

export function Popup() {
  return (
    <div className="w-[360px]">
      <VaultGate surface="popup">
        <HomeScreen />
      </VaultGate>
    </div>
  );
}
