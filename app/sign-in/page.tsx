import { redirect } from 'next/navigation';
import type { ReactNode } from 'react';
import { paths } from '@/components/paths';
import { SignInScreen } from '@/components/sign-in/SignInScreen';
import { currentCaller, currentVisitor } from '@/lib/server/current-caller';
import { needsSetup } from '@/lib/services/setup';

export const metadata = { title: 'Sign in' };

export default async function SignInPage(): Promise<ReactNode> {
  if (await needsSetup((await currentVisitor()).context)) redirect(paths.setup);
  if (await currentCaller()) redirect(paths.home);
  return <SignInScreen />;
}
