export { AccessScreen as default } from '@/components/workspace/access/AccessScreen';

export const metadata = { title: 'Access' };
