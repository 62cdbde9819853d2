export { ConnectionScreen as default } from '@/components/server/settings/ConnectionScreen';

export const metadata = { title: 'Connection' };
