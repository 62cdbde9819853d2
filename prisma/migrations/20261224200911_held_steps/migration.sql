-- AlterTable
ALTER TABLE "Deployment" ADD COLUMN "cause" TEXT;
ALTER TABLE "Deployment" ADD COLUMN "caveat" TEXT;
ALTER TABLE "Deployment" ADD COLUMN "heldFrom" INTEGER;
ALTER TABLE "Deployment" ADD COLUMN "keptBy" TEXT;

-- The revision of a reverted deployment is not applied.
UPDATE "Revision" SET "origin" = 'reverted' WHERE EXISTS (
    SELECT 1 FROM "Deployment"
    WHERE "state" = 'reverted' AND "Deployment"."workspaceId" = "Revision"."workspaceId" AND "revisionAfter" = "Revision"."number"
);
