export { LimitsScreen as default } from '@/components/workspace/limits/LimitsScreen';

export const metadata = { title: 'Limits' };
