export { DirectoryScreen as default } from '@/components/directory/DirectoryScreen';

export const metadata = { title: 'Directory' };
