export { WorkspacesScreen as default } from '@/components/workspaces/WorkspacesScreen';

export const metadata = { title: 'Workspaces' };
