export { DeploymentsScreen as default } from '@/components/deploy/DeploymentsScreen';

export const metadata = { title: 'Deployments' };
