export { DeployScreen as default } from '@/components/workspace/deploy/DeployScreen';

export const metadata = { title: 'Deploy' };
