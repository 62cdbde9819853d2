export { AccessScreen as default } from '@/components/access/AccessScreen';

export const metadata = { title: 'Access' };
