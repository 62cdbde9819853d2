export { ServersScreen as default } from '@/components/server/list/ServersScreen';

export const metadata = { title: 'Servers' };
