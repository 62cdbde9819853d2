# From the root of the repository: docker build -f examples/Dockerfile -t slapd-console .
FROM node:20-bookworm-slim AS build
WORKDIR /source
COPY . .
RUN npm ci && npm pack --pack-destination /tmp

FROM node:20-bookworm-slim
# slapd is there for sandboxes and rehearsals. It runs as no service.
RUN echo 'slapd slapd/no_configuration boolean true' | debconf-set-selections \
    && apt-get update \
    && DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends ca-certificates slapd \
    && rm -rf /var/lib/apt/lists/*
RUN --mount=from=build,source=/tmp,target=/packed \
    npm install --global /packed/slapd-console-*.tgz \
    && npm cache clean --force \
    && install --directory --owner node --mode 700 /data
USER node
ENV SLAPD_CONSOLE_DATA_DIR=/data
VOLUME /data
EXPOSE 3000
HEALTHCHECK CMD ["node", "-e", "fetch('http://127.0.0.1:3000/api/health').then((r) => process.exit(r.ok ? 0 : 1))"]
ENTRYPOINT ["slapd-console"]
CMD ["serve", "--host", "0.0.0.0"]
