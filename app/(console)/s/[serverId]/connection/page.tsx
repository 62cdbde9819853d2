export { ConnectionScreen as default } from '@/components/servers/ConnectionScreen';

export const metadata = { title: 'Connection' };
