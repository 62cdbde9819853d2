export { LimitsScreen as default } from '@/components/limits/LimitsScreen';

export const metadata = { title: 'Limits' };
