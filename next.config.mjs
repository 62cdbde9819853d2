const basePath = (process.env.SLAPD_CONSOLE_BASE_PATH ?? '').replace(/\/$/, '');

/** @type {import('next').NextConfig} */
export default {
  basePath,
  env: { SLAPD_CONSOLE_BASE_PATH: basePath },
  poweredByHeader: false,
  devIndicators: false,
  agentRules: false,
  experimental: {
    agentUpgrade: false,
    // Writing the build cache lengthens every first start, and most people build only once.
    turbopackFileSystemCacheForBuild: false,
    // Next would otherwise cache the icon inside the installed package.
    isrFlushToDisk: false,
    // A screen or route takes memory only once it is used.
    preloadEntriesOnStart: false,
    // Hoisting merges Monaco into one function of megabytes, which the browser then parses three times.
    turbopackScopeHoisting: false,
  },
  images: { unoptimized: true },
  turbopack: { root: import.meta.dirname },
  // `.ci/run` runs tsc over the whole tree; a second check would only slow each first start.
  typescript: { ignoreBuildErrors: true },
};
