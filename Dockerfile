# BUILDER is any image with Go 1.26 or later, a shell and CA certificates.
ARG BUILDER=golang:1.26

FROM --platform=$BUILDPLATFORM $BUILDER AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG TARGETARCH
ARG VERSION
RUN CGO_ENABLED=0 GOOS=linux GOARCH=$TARGETARCH \
    go build -trimpath -ldflags "-s -w -X main.release=$VERSION" -o /out/dbsd ./cmd/dbsd && mkdir /out/data

FROM scratch
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build /out/dbsd /usr/bin/dbsd
COPY --from=build --chown=65532:65532 /out/data /var/lib/dbsd
# A config mounted here as dbsd.yaml is found without -c.
WORKDIR /etc/dbsd
USER 65532:65532
ENV PATH=/usr/bin DBSD_DATA_DIR=/var/lib/dbsd DBSD_HTTP_LISTEN=0.0.0.0:8080
EXPOSE 8080 1883 14550/udp
HEALTHCHECK --interval=10s --timeout=5s CMD ["dbsd", "health", "--url", "http://127.0.0.1:8080"]
ENTRYPOINT ["dbsd"]
CMD ["demo", "--listen", "0.0.0.0:8080"]
