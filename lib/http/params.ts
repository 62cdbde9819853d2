import * as z from 'zod';

export const accountParams = z.object({ accountId: z.string() });
export const tokenParams = z.object({ tokenId: z.string() });
export const serverParams = z.object({ serverId: z.string() });
export const workspaceParams = z.object({ workspaceId: z.string() });
export const revisionParams = workspaceParams.extend({
  revision: z.coerce.number<number>().int().positive(),
});
export const deploymentParams = z.object({
  deploymentId: z.coerce
    .number<number>()
    .int()
    .positive()
    .max(2 ** 31),
});
