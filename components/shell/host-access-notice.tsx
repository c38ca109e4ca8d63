import { useEffect, useState } from 'react';
import { browser } from 'wxt/browser';
import { Button } from '../ui/button.tsx';
import { Notice } from '../ui/feedback.tsx';

const EVERY_SITE = { origins: ['https://*/*'] };

/** Both browsers let the user take an extension's access to sites away, and nothing else would say so. */
export function HostAccessNotice() {
  const [hasAccess, setAccess] = useState(true);
  useEffect(() => {
    const { permissions } = browser;
    const look = (): void => void permissions.contains(EVERY_SITE).then(setAccess);
    const events = [permissions.onAdded, permissions.onRemoved];
    for (const event of events) event.addListener(look);
    look();
    return () => {
      for (const event of events) event.removeListener(look);
    };
  }, []);
  if (hasAccess) return null;
  const allow = (
    <Button
      small
      onClick={() => browser.permissions.request({ origins: browser.runtime.getManifest().host_permissions })}
    >
      Allow access
    </Button>
  );
  return (
    <Notice tone="warning" action={allow}>
      The browser keeps the wallet from websites. Apps cannot find it, and some servers and providers cannot
      be reached. Your data is untouched.
    </Notice>
  );
}
