# A server. docs/operations.md says what to put in .env, and how to start it.

x-ergoplan: &ergoplan
  build: .
  init: true
  restart: unless-stopped
  volumes: ["ergoplan:/data"]
  environment:
    DATABASE_URL: postgresql://ergoplan:${POSTGRES_PASSWORD:?Set it in .env}@postgres:5432/ergoplan
    REDIS_URL: redis://redis:6379/0
    ERGOPLAN_SECRET_KEY: ${ERGOPLAN_SECRET_KEY:?Set it in .env}
    ERGOPLAN_TIME_ZONE: ${ERGOPLAN_TIME_ZONE:?Set it in .env}
    ERGOPLAN_ALLOWED_HOSTS: ${ERGOPLAN_ALLOWED_HOSTS:-localhost}
    ERGOPLAN_PROXY: ${ERGOPLAN_PROXY:-}
    ERGOPLAN_LOG_FORMAT: json

services:
  web:
    <<: *ergoplan
    command: [ergoplan, serve, --host, 0.0.0.0, --port, "8000"]
    ports: ["127.0.0.1:8000:8000"]
    depends_on:
      postgres: {condition: service_healthy}
      redis: {condition: service_healthy}
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/ready/')"]
      interval: 10s
      start_period: 5m

  worker:
    <<: *ergoplan
    command: [ergoplan, worker]
    depends_on:
      web: {condition: service_healthy}
    healthcheck:
      test: [CMD, ergoplan, manage, check_solver]
      interval: 1m
      start_period: 1m

  postgres:
    image: postgres:16
    restart: unless-stopped
    volumes: ["postgres:/var/lib/postgresql/data"]
    environment:
      POSTGRES_USER: ergoplan
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it in .env}
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, ergoplan]
      interval: 5s

  # It holds only the ids of waiting solves, which are sent again, so it needs no volume.
  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --save, ""]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

volumes:
  ergoplan:
  postgres:
