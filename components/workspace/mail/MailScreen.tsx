'use client';
import type { ReactNode } from 'react';
import { connectionOf } from '@/lib/amavis/settings/endpoint';
import { Segmented } from '@/components/ui/forms/Segmented';
import { Page } from '@/components/ui/layout/Page';
import { ConnectionPanel } from '@/components/workspace/questions/ConnectionPanel';
import { DraftBadge } from '@/components/workspace/questions/SimulationNotices';
import { useUrlParameters } from '@/components/workspace/questions/use-url-parameters';
import { LookupView } from './LookupView';
import { MailSettingsView } from './settings/MailSettingsView';
import { SettingsActions } from './settings/SettingsActions';
import { useMailSettings } from './use-mail-settings';

const VIEWS = [
  { value: 'lookup', label: 'Lookup' },
  { value: 'settings', label: 'amavis settings' },
] as const;

export function MailScreen(): ReactNode {
  const { choice, text } = useUrlParameters();
  const view = choice('view', ['lookup', 'settings'], 'lookup');
  const mail = useMailSettings();
  const isLookup = view.value === 'lookup';
  const actions = (
    <>
      <DraftBadge />
      {isLookup && !text('server').value && <ConnectionPanel fallback={connectionOf(mail.settings)} />}
      {!isLookup && <SettingsActions mail={mail} />}
    </>
  );
  return (
    <Page title="Mail" toolbar={<Segmented label="View" options={VIEWS} {...view} />} actions={actions}>
      {isLookup ? <LookupView mail={mail} /> : <MailSettingsView mail={mail} />}
    </Page>
  );
}
