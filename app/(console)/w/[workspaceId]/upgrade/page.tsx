export { UpgradeScreen as default } from '@/components/rewrite/UpgradeScreen';

export const metadata = { title: 'Upgrade' };
