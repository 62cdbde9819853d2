export { TrafficScreen as default } from '@/components/workspace/traffic/TrafficScreen';

export const metadata = { title: 'Traffic' };
