# Copy occsite.env.example to .env and fill it in. Then: docker compose up --build --detach
name: occsite

x-site: &site
  build: { context: .., dockerfile: deploy/Dockerfile }
  env_file: .env
  environment:
    DATABASE_URL: postgres://occsite:${POSTGRES_PASSWORD:?set it in .env}@database/occsite
    REDIS_URL: redis://redis:6379/0
  volumes: ["data:/var/lib/occsite"]
  init: true
  restart: unless-stopped
  depends_on:
    migrate: { condition: service_completed_successfully }
    redis: { condition: service_started }

services:
  web:
    <<: *site
    # For an HTTPS proxy of your own on the same host.
    ports: ["127.0.0.1:8000:8000"]
  notices:
    <<: *site
    command: run notices
  general:
    <<: *site
    command: run general
  deliveries:
    <<: *site
    command: run deliveries
  scheduler:
    <<: *site
    command: run scheduler
  backup:
    <<: *site
    # A day after the last, into one file for each day of the month. It tries hourly until it can.
    entrypoint: ["sh", "-c"]
    command:
      - |
        mkdir -p backups
        while true; do
          if [ -z "$$(find backups -name '??.zip' -mmin -1410)" ]; then
            occsite backup "backups/$$(date +%d).zip" && occsite clearsessions && occsite verify
          fi
          sleep 3600
        done
  migrate:
    <<: *site
    command: migrate
    restart: "no"
    depends_on:
      database: { condition: service_healthy }

  # With --profile proxy. Put fullchain.pem and privkey.pem in tls/, beside this file.
  proxy:
    image: nginx:stable
    profiles: [proxy]
    ports: ["80:80", "443:443"]
    volumes:
      - ./nginx/occsite.conf:/etc/nginx/conf.d/default.conf:ro
      - ./tls:/etc/occsite/tls:ro
    configs:
      - { source: upstream, target: /etc/nginx/conf.d/upstream.conf }
    depends_on:
      # nginx looks the name up only as it starts.
      web: { condition: service_started, restart: true }
    restart: unless-stopped

  database:
    image: postgres:17
    environment:
      POSTGRES_USER: occsite
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      test: pg_isready --host 127.0.0.1 --username occsite
      interval: 5s
      retries: 20
    restart: unless-stopped
  redis:
    image: redis:7
    # The database is the queue of record, so Redis need keep nothing.
    command: ["redis-server", "--save", ""]
    restart: unless-stopped

configs:
  upstream:
    content: "upstream occsite { server web:8000; }"

volumes:
  data:
  database:
