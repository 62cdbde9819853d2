export { MailScreen as default } from '@/components/mail/MailScreen';

export const metadata = { title: 'Mail' };
