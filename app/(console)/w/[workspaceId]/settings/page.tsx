export { SettingsScreen as default } from '@/components/workspaces/SettingsScreen';

export const metadata = { title: 'Settings' };
