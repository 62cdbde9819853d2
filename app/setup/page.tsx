import { redirect } from 'next/navigation';
import type { ReactNode } from 'react';
import { currentVisitor } from '@/lib/http/current-caller';
import { needsSetup } from '@/lib/services/auth/setup';
import { SetupScreen } from '@/components/admin/sign-in/SetupScreen';
import { paths } from '@/components/paths';

export const metadata = { title: 'Set up' };

export default async function SetupPage(): Promise<ReactNode> {
  if (!(await needsSetup((await currentVisitor()).context))) redirect(paths.signIn);
  return <SetupScreen />;
}
