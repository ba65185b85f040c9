# A course, or one exam, behind HTTPS, on PostgreSQL. docs/server.md lists the variables to set.
name: exgen

services:
  exgen:
    build:
      context: ../..
      dockerfile: graders/lti/Dockerfile
    # Only Caddy can reach the server, so any sender of X-Forwarded-For is believed.
    command: [exgen, serve, /exam, --host, 0.0.0.0, --quiet, --proxy, "*"]
    user: ${EXAM_USER:-1000}
    environment:
      EXGEN_URL: https://${DOMAIN:?the server's public name}
      EXGEN_DATABASE: postgresql://exgen@database/exgen
      PGPASSWORD: ${DATABASE_PASSWORD:?any long random text}
    volumes:
      - ${EXAM:?the full path of the course or the built exam}:/exam
    depends_on:
      database:
        condition: service_healthy
    restart: unless-stopped

  database:
    image: postgres:17
    environment:
      POSTGRES_USER: exgen
      POSTGRES_PASSWORD: ${DATABASE_PASSWORD}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, exgen]
      interval: 5s
      retries: 12
    restart: unless-stopped

  proxy:
    image: caddy:2
    environment:
      DOMAIN: ${DOMAIN}
      UPSTREAM: exgen:8000
    ports: ["80:80", "443:443"]
    volumes:
      - ./Caddyfile:/etc/caddy/Caddyfile:ro
      - certificates:/data
    restart: unless-stopped

volumes:
  database:
  certificates:
