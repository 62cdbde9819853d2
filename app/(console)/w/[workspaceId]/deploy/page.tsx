export { DeployScreen as default } from '@/components/deploy/DeployScreen';

export const metadata = { title: 'Deploy' };
