ARG NODE_IMAGE=node:26-slim

FROM ${NODE_IMAGE} AS build
WORKDIR /app
COPY package.json package-lock.json .npmrc ./
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY . .
RUN npm run build

FROM ${NODE_IMAGE} AS dependencies
WORKDIR /app
COPY package.json package-lock.json .npmrc ./
# Without the optional packages there is no embedded Postgres, which a deployment does not use.
RUN npm ci --omit=dev --omit=optional --ignore-scripts --no-audit --no-fund

FROM ${NODE_IMAGE}
WORKDIR /app
COPY --from=dependencies /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY package.json LICENSE ./
COPY prisma/migrations prisma/migrations
RUN mkdir bin && ln -s ../dist/cli.js bin/coneyard
ENV NODE_ENV=production
# Left to itself, glibc keeps tens of megabytes of what a large solve has freed.
ENV MALLOC_MMAP_THRESHOLD_=1048576
ENV PATH=/app/bin:$PATH
# The image's "node" user, by number so that Kubernetes can tell that it is not root.
USER 1000:1000
EXPOSE 8080
ENTRYPOINT ["coneyard"]
CMD ["api"]
