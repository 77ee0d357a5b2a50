# REDIS_PASSWORD=$(openssl rand -hex 24) docker compose up --build --scale worker=4
# The password becomes part of a URL, so keep it to letters and digits.

x-service: &service
  build: .
  init: true
  restart: unless-stopped
  environment:
    ANHARMONIC_REDIS_URL: redis://:${REDIS_PASSWORD:?set REDIS_PASSWORD}@redis:6379/0
    ANHARMONIC_API_KEYS: ${ANHARMONIC_API_KEYS:-}
  depends_on:
    redis:
      condition: service_healthy

services:
  api:
    <<: *service
    command: ["anharmonic", "serve", "--workers", "0"]
    ports:
      - "127.0.0.1:8000:8000"

  worker:
    <<: *service
    command: ["anharmonic", "worker"]
    # The image's check asks the API, which a worker does not run.
    healthcheck:
      disable: true

  quick-worker:
    <<: *service
    command: ["anharmonic", "worker", "--quick"]
    healthcheck:
      disable: true

  redis:
    image: redis:7.4
    restart: unless-stopped
    command:
      - redis-server
      - --appendonly
      - "yes"
      - --appendfsync
      - always
      - --requirepass
      - ${REDIS_PASSWORD:?set REDIS_PASSWORD}
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set REDIS_PASSWORD}
    healthcheck:
      test: ["CMD", "redis-cli", "-e", "ping"]
      interval: 2s
      retries: 60
    volumes:
      - tables:/data

volumes:
  tables:
