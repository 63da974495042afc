# The three services with NATS and Redis. docs/operator/install.md has the steps.
name: labroute

x-service: &service
  build: {context: .., dockerfile: deployments/Dockerfile}
  restart: unless-stopped
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  stop_grace_period: 30s
  environment:
    LABROUTE_ADMIN_TOKEN: ${LABROUTE_ADMIN_TOKEN:?set it in deployments/.env}
    LABROUTE_NATS_URL: nats://labroute:${NATS_PASSWORD:?set it in deployments/.env}@nats:4222
    LABROUTE_REDIS_URL: redis://redis:6379
    LABROUTE_OSRM_URL: ${LABROUTE_OSRM_URL:-}
  depends_on:
    nats: {condition: service_healthy}
  healthcheck:
    test: [CMD, curl, -fsS, "http://127.0.0.1:8080/readyz"]
    interval: 10s
    timeout: 5s
    start_period: 20s

services:
  ingest:
    <<: *service
    command: [serve, ingest]
    ports: ["127.0.0.1:8080:8080"]

  # For more: docker compose up -d --scale solver=3
  solver:
    <<: *service
    command: [serve, solver]

  publisher:
    <<: *service
    command: [serve, publisher]
    ports: ["127.0.0.1:8081:8080"]

  nats:
    image: nats:2.15-alpine
    command: [--config, /etc/nats/labroute.conf]
    restart: unless-stopped
    environment:
      NATS_PASSWORD: ${NATS_PASSWORD}
    volumes:
      - ./nats.conf:/etc/nats/labroute.conf:ro
      - nats:/data
    healthcheck:
      test: [CMD, wget, -q, --spider, "http://127.0.0.1:8222/healthz"]
      interval: 5s

  # Only a cache, so it keeps nothing on disk.
  redis:
    image: redis:7-alpine
    command: [redis-server, --save, "", --maxmemory, 256mb, --maxmemory-policy, volatile-lru]
    restart: unless-stopped

  # Started by --profile osrm, on a map that has been prepared in ./osrm.
  osrm:
    profiles: [osrm]
    image: ${OSRM_IMAGE:-osrm/osrm-backend}
    command: [osrm-routed, --algorithm, mld, /data/map.osrm]
    restart: unless-stopped
    volumes:
      - ./osrm:/data

volumes:
  nats:
