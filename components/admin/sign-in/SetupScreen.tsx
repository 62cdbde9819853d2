'use client';

import { useSyncExternalStore, type ReactNode } from 'react';
import { createFirstAdmin } from '@/components/api/session';
import { PasswordField } from '@/components/shared/account/PasswordField';
import { CredentialsForm } from './CredentialsForm';
import { SignInLayout } from './SignInLayout';

function onHashChange(listener: () => void): () => void {
  addEventListener('hashchange', listener);
  return () => removeEventListener('hashchange', listener);
}

export function SetupScreen(): ReactNode {
  const token = useSyncExternalStore(
    onHashChange,
    () => location.hash.slice(1),
    () => undefined,
  );
  return (
    <SignInLayout title="Set up the first administrator">
      {token === '' ? (
        <p className="text-muted">
          Open the one-time link that the console printed in its terminal when it started. If it is lost,
          start the console again to get a new one.
        </p>
      ) : (
        <CredentialsForm
          passwordField={<PasswordField label="Password" isNew />}
          submitLabel="Create administrator"
          send={(credentials) => createFirstAdmin({ ...credentials, token: token ?? '' })}
        />
      )}
    </SignInLayout>
  );
}
