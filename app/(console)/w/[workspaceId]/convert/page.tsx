export { ConvertScreen as default } from '@/components/rewrite/ConvertScreen';

export const metadata = { title: 'Convert' };
