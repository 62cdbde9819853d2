export { LiveDirectoryScreen as default } from '@/components/server/directory/LiveDirectoryScreen';

export const metadata = { title: 'Live directory' };
