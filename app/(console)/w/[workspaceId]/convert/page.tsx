export { ConvertScreen as default } from '@/components/workspace/rewrite/ConvertScreen';

export const metadata = { title: 'Convert' };
