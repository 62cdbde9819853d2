export { ServersScreen as default } from '@/components/servers/ServersScreen';

export const metadata = { title: 'Servers' };
