export { MonitorScreen as default } from '@/components/monitor/MonitorScreen';

export const metadata = { title: 'Monitor' };
