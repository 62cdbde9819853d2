-- CreateTable
CREATE TABLE "Instance" (
    "id" TEXT NOT NULL PRIMARY KEY,
    "configId" TEXT NOT NULL,
    "marks" TEXT NOT NULL DEFAULT '[]',
    "known" TEXT,
    "knownRevision" INTEGER,
    "drift" TEXT,
    "driftRevision" INTEGER,
    "workspaceId" TEXT,
    CONSTRAINT "Instance_workspaceId_fkey" FOREIGN KEY ("workspaceId") REFERENCES "Workspace" ("id") ON DELETE SET NULL ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "InstanceAddress" (
    "address" TEXT NOT NULL,
    "instanceId" TEXT NOT NULL,

    PRIMARY KEY ("address", "instanceId"),
    CONSTRAINT "InstanceAddress_instanceId_fkey" FOREIGN KEY ("instanceId") REFERENCES "Instance" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "Deployment" (
    "id" INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "kind" TEXT NOT NULL,
    "state" TEXT NOT NULL,
    "message" TEXT NOT NULL,
    "author" TEXT NOT NULL,
    "override" TEXT,
    "outcome" TEXT NOT NULL DEFAULT '',
    "before" TEXT NOT NULL,
    "after" TEXT,
    "revisionBefore" INTEGER,
    "revisionAfter" INTEGER,
    "createdAt" DATETIME NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "confirmBy" DATETIME,
    "instanceId" TEXT,
    "workspaceId" TEXT,
    CONSTRAINT "Deployment_instanceId_fkey" FOREIGN KEY ("instanceId") REFERENCES "Instance" ("id") ON DELETE CASCADE ON UPDATE CASCADE,
    CONSTRAINT "Deployment_workspaceId_fkey" FOREIGN KEY ("workspaceId") REFERENCES "Workspace" ("id") ON DELETE SET NULL ON UPDATE CASCADE
);

-- CreateTable
CREATE TABLE "DeploymentStep" (
    "position" INTEGER NOT NULL,
    "state" TEXT NOT NULL,
    "summary" TEXT NOT NULL,
    "detail" TEXT NOT NULL,
    "deploymentId" INTEGER NOT NULL,

    PRIMARY KEY ("deploymentId", "position"),
    CONSTRAINT "DeploymentStep_deploymentId_fkey" FOREIGN KEY ("deploymentId") REFERENCES "Deployment" ("id") ON DELETE CASCADE ON UPDATE CASCADE
);

-- CreateIndex
CREATE INDEX "Deployment_instanceId_idx" ON "Deployment"("instanceId");

-- CreateIndex
CREATE INDEX "Deployment_workspaceId_idx" ON "Deployment"("workspaceId");
