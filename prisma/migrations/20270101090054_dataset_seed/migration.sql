-- AlterTable
ALTER TABLE "Dataset" ADD COLUMN "isSeed" BOOLEAN NOT NULL DEFAULT false;
