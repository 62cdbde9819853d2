export { AuditScreen as default } from '@/components/audit/AuditScreen';

export const metadata = { title: 'Audit log' };
