/** @type {import('next').NextConfig} */
export default {
  poweredByHeader: false,
  devIndicators: false,
  agentRules: false,
  experimental: { agentUpgrade: false },
  images: { unoptimized: true },
  turbopack: { root: import.meta.dirname },
  // `.ci/run` runs tsc over the whole tree; a second check would only slow each first start.
  typescript: { ignoreBuildErrors: true },
};
