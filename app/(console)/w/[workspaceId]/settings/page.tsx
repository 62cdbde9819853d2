export { SettingsScreen as default } from '@/components/workspace/settings/SettingsScreen';

export const metadata = { title: 'Settings' };
