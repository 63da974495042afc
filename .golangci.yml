version: "2"

run:
  timeout: 10m

linters:
  default: standard
  enable:
    - bidichk
    - bodyclose
    - copyloopvar
    - depguard
    - durationcheck
    - errorlint
    - forbidigo
    - gocritic
    - intrange
    - lll
    - misspell
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usestdlibvars
    - wastedassign
  settings:
    depguard:
      # Imports run down this list, and never up: app, study, the three services, http,
      # render, adapter, store, domain, pkg. Tests may import any layer.
      rules:
        below-app:
          files:
            - "**/services/internal/study/**"
            - "**/services/{ingest,publisher,solver}/**"
            - "**/services/internal/{http,render,adapter,store,domain}/**"
            - "!$test"
          deny:
            - pkg: github.com/labroute/labroute/services/internal/app
              desc: only app and main may import app
        below-study:
          files:
            - "**/services/{ingest,publisher,solver}/**"
            - "**/services/internal/{http,render,adapter,store,domain}/**"
            - "!$test"
          deny:
            - pkg: github.com/labroute/labroute/services/internal/study
              desc: only app may import study
        below-the-services:
          files:
            - "**/services/{ingest,publisher,solver}/**"
            - "**/services/internal/{http,render,adapter,store,domain}/**"
            - "!$test"
          deny:
            - pkg: github.com/labroute/labroute/services/ingest
              desc: the services share nothing but the store
            - pkg: github.com/labroute/labroute/services/publisher
              desc: the services share nothing but the store
            - pkg: github.com/labroute/labroute/services/solver
              desc: the services share nothing but the store
        below-http:
          files:
            - "**/services/internal/{render,adapter,store,domain}/**"
            - "!$test"
          deny:
            - pkg: github.com/labroute/labroute/services/internal/http
              desc: http is above this layer
        below-render:
          files:
            - "**/services/internal/{adapter,store,domain}/**"
            - "!$test"
          deny:
            - pkg: github.com/labroute/labroute/services/internal/render
              desc: render is above this layer
        below-adapter:
          files:
            - "**/services/internal/{store,domain}/**"
            - "!$test"
          deny:
            - pkg: github.com/labroute/labroute/services/internal/adapter
              desc: adapter is above this layer
        pure-domain:
          files:
            - "**/services/internal/domain/**"
            - "!$test"
          deny:
            - pkg: github.com/labroute/labroute/services/internal/store
              desc: the domain does no I/O
            - pkg: github.com/nats-io
              desc: the domain does no I/O
            - pkg: net
              desc: the domain does no I/O
            - pkg: os
              desc: the domain does no I/O
        public-packages:
          files:
            - "**/pkg/**"
            - "!$test"
          deny:
            - pkg: github.com/labroute/labroute/services
              desc: pkg knows nothing of the services
        independent-judges:
          files:
            - "**/pkg/check/**"
            - "**/pkg/internal/daytest/**"
            - "!$test"
          deny:
            - pkg: github.com/labroute/labroute/pkg/timing
              desc: the checker and the oracles keep their own timing
            - pkg: github.com/labroute/labroute/pkg/internal/model
              desc: the checker and the oracles keep their own timing
            - pkg: github.com/labroute/labroute/pkg/solve
              desc: the checker and the oracles keep their own timing
    errcheck:
      exclude-functions:
        # Nothing can be done about a message that cannot be printed.
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
        # Closing a reader loses nothing. Closing a file that was written may.
        - (io.ReadCloser).Close
    forbidigo:
      forbid:
        - pattern: ^time\.(Now|Since|Until|Sleep|After)$
          msg: the domain reads no clock, so pass the time in
    lll:
      line-length: 120
      tab-width: 4
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    rules:
      - linters: [forbidigo]
        path-except: services/internal/domain/
      - linters: [forbidigo]
        path: _test\.go$
      # A struct tag cannot be broken.
      - linters: [lll]
        source: '`json:".*`$'

formatters:
  enable:
    - gofmt
    - goimports
  settings:
    goimports:
      local-prefixes:
        - github.com/labroute/labroute

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
