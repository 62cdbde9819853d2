export { MonitorScreen as default } from '@/components/server/monitor/MonitorScreen';

export const metadata = { title: 'Monitor' };
