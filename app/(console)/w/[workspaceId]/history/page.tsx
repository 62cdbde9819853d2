export { HistoryScreen as default } from '@/components/workspace/history/HistoryScreen';

export const metadata = { title: 'History' };
