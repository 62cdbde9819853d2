export { NewServerScreen as default } from '@/components/servers/NewServerScreen';

export const metadata = { title: 'Add a server' };
