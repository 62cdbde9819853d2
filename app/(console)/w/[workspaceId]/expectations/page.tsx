export { ExpectationsScreen as default } from '@/components/workspace/expectations/ExpectationsScreen';

export const metadata = { title: 'Expectations' };
