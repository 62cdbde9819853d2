export { HistoryScreen as default } from '@/components/history/HistoryScreen';

export const metadata = { title: 'History' };
