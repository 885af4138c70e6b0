# echo "POSTGRES_PASSWORD=$(openssl rand -hex 24)" > .env
# docker compose up --detach --scale worker=4
# docker compose exec api coneyard key create research
name: coneyard

x-settings: &settings
  DATABASE_URL: postgresql://coneyard:${POSTGRES_PASSWORD:?put a password of letters and digits in .env}@postgres:5432/coneyard
  REDIS_URL: redis://redis:6379

x-coneyard: &coneyard
  build: .
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']

x-service: &service
  <<: *coneyard
  restart: unless-stopped
  # Above CONEYARD_GRACE_SECONDS, so that a worker can hand its work back before it is killed.
  stop_grace_period: 35s
  depends_on:
    migrate: { condition: service_completed_successfully }
    redis: { condition: service_healthy }
  healthcheck:
    test:
      - CMD
      - node
      - --eval
      - >-
        fetch('http://127.0.0.1:' + (process.env.CONEYARD_PROBE_PORT ?? process.env.CONEYARD_PORT) + '/readyz')
        .then((reply) => process.exit(reply.ok ? 0 : 1))
    interval: 10s
    timeout: 5s
    start_period: 30s

services:
  postgres:
    image: postgres:18
    restart: unless-stopped
    command: [postgres, -c, max_connections=300]
    shm_size: 256mb
    environment:
      POSTGRES_USER: coneyard
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?put a password of letters and digits in .env}
    volumes: ['postgres:/var/lib/postgresql']
    healthcheck:
      # Over TCP, which the temporary server of the first start does not answer.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=coneyard]
      interval: 5s
      start_period: 30s

  redis:
    image: redis:8
    restart: unless-stopped
    # Nothing is saved: Postgres holds the truth, and the queue is refilled from it.
    command: [redis-server, --save, '', --maxmemory-policy, noeviction]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

  migrate:
    <<: *coneyard
    command: [migrate]
    environment: *settings
    depends_on:
      postgres: { condition: service_healthy }

  api:
    <<: *service
    command: [api]
    environment:
      <<: *settings
      CONEYARD_PORT: '8080'
    # Keys travel in the clear: put a TLS proxy in front before opening this to other machines.
    ports: ['127.0.0.1:8080:8080']

  worker:
    <<: *service
    command: [worker]
    environment:
      <<: *settings
      CONEYARD_PROBE_PORT: '8081'
      CONEYARD_THREADS: ${WORKER_THREADS:-1}

volumes:
  postgres:
