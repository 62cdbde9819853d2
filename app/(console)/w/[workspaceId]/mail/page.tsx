export { MailScreen as default } from '@/components/workspace/mail/MailScreen';

export const metadata = { title: 'Mail' };
