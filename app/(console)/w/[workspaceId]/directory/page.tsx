export { DirectoryScreen as default } from '@/components/workspace/directory/DirectoryScreen';

export const metadata = { title: 'Directory' };
