export { ExplainScreen as default } from '@/components/workspace/explain/ExplainScreen';

export const metadata = { title: 'Explain' };
