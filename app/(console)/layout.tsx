import type { ReactNode } from 'react';
import { currentCaller } from '@/lib/http/current-caller';
import { SignInScreen } from '@/components/admin/sign-in/SignInScreen';
import { Shell } from '@/components/shell/Shell';

/** Pages contain no data: all of it comes through the API, which checks each request. */
export default async function ConsoleLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  const caller = await currentCaller();
  // Signing in right here keeps the link that the visitor followed.
  return caller ? <Shell account={caller.account}>{children}</Shell> : <SignInScreen />;
}
