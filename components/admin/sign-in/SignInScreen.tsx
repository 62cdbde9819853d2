'use client';

import type { ReactNode } from 'react';
import { signIn } from '@/components/api/session';
import { PasswordField } from '@/components/shared/account/PasswordField';
import { CredentialsForm } from './CredentialsForm';
import { SignInLayout } from './SignInLayout';

export function SignInScreen(): ReactNode {
  return (
    <SignInLayout title="Sign in">
      <CredentialsForm
        passwordField={<PasswordField label="Password" />}
        submitLabel="Sign in"
        send={signIn}
      />
      <p className="text-xs text-faint">
        Lost your password? Ask an administrator, or run{' '}
        <code className="whitespace-nowrap">slapd-console admin reset-password</code> on the server.
      </p>
    </SignInLayout>
  );
}
