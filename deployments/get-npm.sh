#!/bin/sh
# Installs the pages' npm packages at the versions of the lock file, unless they
# are installed, and copies Leaflet to where the binary embeds it.
set -eu
cd "$(dirname "$0")/../services/internal/http/web"

if ! cmp -s package-lock.json node_modules/.installed; then
	command -v npm >/dev/null || { echo "get-npm: there is no npm on the PATH" >&2; exit 1; }
	npm ci --include=dev --loglevel=error --fetch-retries=1
	# Some packages hold Go files. This keeps them out of "./...".
	echo 'module node_modules' >node_modules/go.mod
	cp package-lock.json node_modules/.installed
fi

from=node_modules/leaflet
mkdir -p static/leaflet
cp -R $from/dist/leaflet.js $from/dist/leaflet.css $from/dist/images $from/LICENSE static/leaflet/
