export { LiveDirectoryScreen as default } from '@/components/live-directory/LiveDirectoryScreen';

export const metadata = { title: 'Live directory' };
