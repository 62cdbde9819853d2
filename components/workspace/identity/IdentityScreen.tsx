'use client';
import type { ReactNode } from 'react';
import { Segmented } from '@/components/ui/forms/Segmented';
import { SimulationPage } from '@/components/workspace/questions/SimulationPage';
import { useUrlParameters } from '@/components/workspace/questions/use-url-parameters';
import { LoginView } from './LoginView';
import { ProxyView } from './ProxyView';

const VIEWS = [
  { value: 'login', label: 'Login names' },
  { value: 'proxy', label: 'Acting as another' },
] as const;

export function IdentityScreen(): ReactNode {
  const view = useUrlParameters().choice('view', ['login', 'proxy'], 'login');
  const View = view.value === 'login' ? LoginView : ProxyView;
  return (
    <SimulationPage title="Identity" toolbar={<Segmented label="View" options={VIEWS} {...view} />}>
      {(examples) => <View examples={examples} />}
    </SimulationPage>
  );
}
