# Run "make help" for the targets.

GO      ?= go
VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null)
MODULE  := github.com/labroute/labroute
WEB     := services/internal/http/web

# For every target, so that they need no C compiler and share one build cache.
export CGO_ENABLED := 0

# bin/highs is not made where the system has HiGHS.
TEST_ENV := if [ -d bin/highs ]; then export LABROUTE_HIGHS_PATH="$${LABROUTE_HIGHS_PATH:-$$PWD/bin/highs}"; fi;

.PHONY: build highs npm test test-short chaos lint run bench dist dist-check clean help

# The product is built outside the workspace, with the versions that
# "go install" would use. Without HiGHS it still plans, and without Leaflet it
# still draws a map, so neither is a failure.
build: ## Build bin/labroute with Leaflet in it, and put HiGHS in bin/highs
	@deployments/get-npm.sh || \
		echo 'Leaflet was not installed: the console will draw a plain map.' >&2
	GOWORK=off $(GO) build -trimpath \
		-ldflags '-X $(MODULE)/services/internal/app/cli.stampedVersion=$(VERSION)' \
		-o bin/labroute ./services/labroute
	@deployments/get-highs.sh bin/highs || \
		echo 'HiGHS was not installed: labroute will plan by search and prove nothing.' >&2

highs:
	deployments/get-highs.sh bin/highs

npm:
	deployments/get-npm.sh

test: highs npm build ## Install what the tests need, and run those of both modules
	deployments/apt-install.sh chromium curl redis-server
	$(TEST_ENV) GOWORK=off $(GO) test $(TESTFLAGS) ./...
	$(TEST_ENV) $(GO) -C services/e2e test -count=1 $(TESTFLAGS) ./...

# Each package's tests take a second or two to link, so the default leaves some layers out.
PACKAGES ?= ./pkg/... ./services/ingest ./services/solver ./services/publisher \
	./services/internal/domain/... ./services/internal/adapter/... ./services/internal/render/...

test-short: highs ## Run the quick tests of the core, or of PACKAGES, with no browser
	deployments/apt-install.sh curl redis-server
	$(TEST_ENV) GOWORK=off $(GO) test -short -vet=off -p 4 $(TESTFLAGS) $(PACKAGES)

chaos: highs build ## Run the services through 200 seeded faults
	deployments/apt-install.sh redis-server
	$(TEST_ENV) LABROUTE_CHAOS_FAULTS=200 $(GO) -C services/e2e test -count=1 -run '^TestChaos$$' -timeout 60m -v .

lint: npm bin/golangci-lint ## Run ESLint, Prettier and tsc on the pages, and golangci-lint and go vet on both modules
	deployments/apt-install.sh npm
	npm --prefix $(WEB) run --silent lint
	bin/golangci-lint run ./... ./services/e2e/...
	$(GO) vet ./... ./services/e2e/...

# The linter has a module file of its own. In the workspace, its hundreds of
# dependencies would raise the versions that the product is tested with.
bin/golangci-lint: services/e2e/lint.mod services/e2e/lint.sum
	GOWORK=off $(GO) -C services/e2e build -modfile=lint.mod \
		-o ../../$@ github.com/golangci/golangci-lint/v2/cmd/golangci-lint

run: build ## Play a simulated live day, and print links to the console and the driver app
	deployments/demo.sh

bench: build ## Run the benchmarks in the folder that LABROUTE_BENCH_DATA names
	@test -n "$(LABROUTE_BENCH_DATA)" || \
		{ echo 'Set LABROUTE_BENCH_DATA to the folder of benchmark files.' >&2; exit 2; }
	bin/labroute bench "$(LABROUTE_BENCH_DATA)" --suite all --out bin/bench

dist: npm build ## Build an archive and a .deb in dist/, and try both as a user who is not root
	GO='$(GO)' deployments/dist/tree.sh bin/tree
	deployments/dist/pack.sh bin/tree '$(VERSION)' dist
	deployments/dist/try-packages.sh dist

dist-check: ## Try "go install" of the last commit, and check the alerts and the systemd unit
	deployments/dist/try-files.sh
	GO='$(GO)' deployments/dist/try-go-install.sh

clean: ## Remove bin/, dist/ and what came from npm
	rm -rf bin dist $(WEB)/node_modules $(WEB)/static/leaflet

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  %-10s %s\n", $$1, $$2 }' $(MAKEFILE_LIST)
