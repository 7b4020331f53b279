# Needs TIELINE_SECRET_KEY and POSTGRES_PASSWORD, in the environment or in a .env file.
# docs/operations.md has the steps.
x-tieline: &tieline
  build: .
  init: true
  restart: unless-stopped
  environment:
    TIELINE_HOME: /home/tieline/home
    DATABASE_URL: postgresql://tieline:${POSTGRES_PASSWORD:?Set it to letters and digits}@postgres/tieline
    BROKER_URL: redis://valkey:6379/0
    TIELINE_SECRET_KEY: ${TIELINE_SECRET_KEY:?Set it to 50 or more random characters}
    TIELINE_SIGNING_KEY: ${TIELINE_SIGNING_KEY:-}
    TIELINE_URL: ${TIELINE_URL:-http://127.0.0.1:8000}
    # A scraper inside this network calls the site `web`.
    TIELINE_HOSTS: web,${TIELINE_HOSTS:-}
    TIELINE_BEHIND_PROXY: ${TIELINE_BEHIND_PROXY:-}
    TIELINE_MAIL_FROM: ${TIELINE_MAIL_FROM:-tieline@localhost}
    TIELINE_OIDC_ISSUER: ${TIELINE_OIDC_ISSUER:-}
    TIELINE_OIDC_CLIENT_ID: ${TIELINE_OIDC_CLIENT_ID:-}
    TIELINE_OIDC_SECRET: ${TIELINE_OIDC_SECRET:-}
    TIELINE_OIDC_TRUST_EMAIL: ${TIELINE_OIDC_TRUST_EMAIL:-}
    TIELINE_WEB_THREADS: ${TIELINE_WEB_THREADS:-}
    TIELINE_JOB_SECONDS: ${TIELINE_JOB_SECONDS:-}
    EMAIL_URL: ${EMAIL_URL:-}
  # One home, so that replies and pushed messages are signed with the same key.
  volumes: [home:/home/tieline/home]
  depends_on:
    postgres: {condition: service_healthy}
    valkey: {condition: service_healthy}
  healthcheck:
    test: [CMD, tieline, health]
    interval: 60s
    timeout: 30s
    start_period: 120s

services:
  postgres:
    image: postgres:17
    restart: unless-stopped
    # Parallel queries need more shared memory than Docker's 64 MB.
    shm_size: 1gb
    command: [postgres, -c, jit=off, -c, random_page_cost=1.1]
    environment:
      POSTGRES_USER: tieline
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it to letters and digits}
    volumes: [data:/var/lib/postgresql/data]
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=tieline]
      interval: 5s
      retries: 12

  # It keeps nothing, since jobs live in PostgreSQL.
  valkey:
    image: valkey/valkey:8
    restart: unless-stopped
    command: [valkey-server, --save, ""]
    healthcheck:
      test: [CMD, valkey-cli, ping]
      interval: 5s

  web:
    <<: *tieline
    command: [tieline, serve, --only, web, --host, 0.0.0.0]
    ports: ["127.0.0.1:8000:8000"]
    volumes: [home:/home/tieline/home, backups:/home/tieline/backups]
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as u; u.urlopen('http://127.0.0.1:8000/healthz')"]
      interval: 10s
      start_period: 120s

  worker:
    <<: *tieline
    command: [tieline, serve, --only, bulk]

  # Timers, mail and webhooks, which must not wait for a load or a settlement.
  urgent:
    <<: *tieline
    command: [tieline, serve, --only, urgent]

  beat:
    <<: *tieline
    command: [tieline, serve, --only, beat]
    deploy: {replicas: 1}

volumes:
  backups:
  data:
  home:
