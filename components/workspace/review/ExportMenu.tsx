'use client';
import { useMutation } from '@tanstack/react-query';
import { Braces, Download, Printer, Sheet } from 'lucide-react';
import type { ReactNode } from 'react';
import { toast } from 'sonner';
import type { ReviewFormat } from '@/lib/analysis/review/export/formats';
import type { ComparedReview } from '@/lib/analysis/review/since';
import { sourceFromText } from '@/lib/config/source';
import { useSimulation } from '@/components/shared/simulation/use-simulation';
import { Button } from '@/components/ui/Button';
import { downloadFile } from '@/components/ui/download';
import { Menu, MenuItem } from '@/components/ui/Menu';

const FORMATS = [
  { format: 'html', icon: Printer, label: 'HTML, to read or print' },
  { format: 'csv', icon: Sheet, label: 'CSV, for a spreadsheet' },
  { format: 'json', icon: Braces, label: 'JSON, to compare with later' },
] as const;

export function ExportMenu({ review, isReady }: { review: ComparedReview; isReady: boolean }): ReactNode {
  const { run } = useSimulation();
  const download = useMutation({
    mutationFn: async (format: ReviewFormat) => {
      const name = `access-review-${review.about.date.slice(0, 10)}.${format}`;
      downloadFile(sourceFromText(name, await run('exportReview', { review, format })));
    },
    onError: ({ message }) => toast.error(message),
  });
  const trigger = (
    <Button size="sm" icon={Download} busy={download.isPending} disabled={!isReady}>
      Export
    </Button>
  );
  return (
    <Menu trigger={trigger}>
      {FORMATS.map(({ format, icon, label }) => (
        <MenuItem key={format} icon={icon} disabled={!isReady} onSelect={() => download.mutate(format)}>
          {label}
        </MenuItem>
      ))}
    </Menu>
  );
}
