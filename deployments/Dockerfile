# From the repository's root: docker build -f deployments/Dockerfile -t labroute .

FROM golang:1.26-bookworm AS build
COPY deployments/apt-install.sh /usr/local/bin/
RUN apt-install.sh npm
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG VERSION=devel
RUN make npm build VERSION="$VERSION" && deployments/dist/tree.sh /tree

FROM debian:bookworm-slim
# curl is for health checks.
RUN apt-get update && apt-get install -y --no-install-recommends ca-certificates curl \
    && rm -rf /var/lib/apt/lists/* \
    && install -d -o 65532 -g 65532 -m 700 /data
COPY --from=build /tree /usr/local
USER 65532:65532
WORKDIR /data
ENV LABROUTE_LISTEN=0.0.0.0:8080 LABROUTE_LOG_FORMAT=json
EXPOSE 8080
ENTRYPOINT ["labroute"]
CMD ["serve"]
