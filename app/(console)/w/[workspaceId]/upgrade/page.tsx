export { UpgradeScreen as default } from '@/components/workspace/rewrite/UpgradeScreen';

export const metadata = { title: 'Upgrade' };
