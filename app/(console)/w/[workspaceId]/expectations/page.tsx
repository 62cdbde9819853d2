export { ExpectationsScreen as default } from '@/components/expectations/ExpectationsScreen';

export const metadata = { title: 'Expectations' };
