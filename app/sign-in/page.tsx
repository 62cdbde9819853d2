import { redirect } from 'next/navigation';
import type { ReactNode } from 'react';
import { currentCaller, currentVisitor } from '@/lib/http/current-caller';
import { needsSetup } from '@/lib/services/auth/setup';
import { SignInScreen } from '@/components/admin/sign-in/SignInScreen';
import { paths } from '@/components/paths';

export const metadata = { title: 'Sign in' };

export default async function SignInPage(): Promise<ReactNode> {
  if (await needsSetup((await currentVisitor()).context)) redirect(paths.setup);
  if (await currentCaller()) redirect(paths.home);
  return <SignInScreen />;
}
