-- AlterTable
ALTER TABLE "Dataset" ADD COLUMN "snapshot" TEXT;

-- CreateTable
CREATE TABLE "Server" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "name" TEXT NOT NULL,
    "url" TEXT NOT NULL,
    "startTls" BOOLEAN NOT NULL,
    "ca" TEXT NOT NULL,
    "timeoutSeconds" INTEGER NOT NULL,
    "readOnly" BOOLEAN NOT NULL,
    "bind" TEXT,
    "configBind" TEXT,
    "bindRole" TEXT NOT NULL,
    "sandbox" TEXT,
    "createdAt" DATETIME NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "updatedAt" DATETIME NOT NULL,
    "workspaceId" TEXT,
    CONSTRAINT "Server_workspaceId_fkey" FOREIGN KEY ("workspaceId") REFERENCES "Workspace" ("id") ON DELETE SET NULL ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "MonitorSample" (
    "takenAt" DATETIME NOT NULL,
    "data" TEXT NOT NULL,
    "serverId" TEXT NOT NULL,

    PRIMARY KEY ("serverId", "takenAt"),
    CONSTRAINT "MonitorSample_serverId_fkey" FOREIGN KEY ("serverId") REFERENCES "Server" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "SavedSearch" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "name" TEXT NOT NULL,
    "query" TEXT NOT NULL,
    "serverId" TEXT NOT NULL,
    "userId" TEXT NOT NULL,
    CONSTRAINT "SavedSearch_serverId_fkey" FOREIGN KEY ("serverId") REFERENCES "Server" ("id") ON DELETE CASCADE ON UPDATE CASCADE,
    CONSTRAINT "SavedSearch_userId_fkey" FOREIGN KEY ("userId") REFERENCES "User" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

-- CreateIndex
CREATE UNIQUE INDEX "SavedSearch_serverId_userId_name_key" ON "SavedSearch"("serverId", "userId", "name");
