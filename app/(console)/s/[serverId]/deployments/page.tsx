export { DeploymentsScreen as default } from '@/components/server/deployments/DeploymentsScreen';

export const metadata = { title: 'Deployments' };
