#!/bin/sh
# Installs the pages' npm packages at the versions of the lock file, unless they
# are installed, and copies Leaflet to where the binary embeds it.
#
# Debian 12's Node is new enough to run npm, but too old for ESLint. So on Linux
# the packages include a newer Node, which "npm run" finds before the system's.
set -eu
deployments=$(cd "$(dirname "$0")" && pwd)
cd "$deployments/../services/internal/http/web"

if ! cmp -s package-lock.json node_modules/.installed; then
	"$deployments/apt-install.sh" ca-certificates npm
	npm ci --include=dev --include=optional --loglevel=error --fetch-retries=1
	# Some packages hold Go files. This keeps them out of "./...".
	echo 'module node_modules' >node_modules/go.mod

	# Each platform's Node is an optional package, and npm does not say when it
	# fails to fetch one of those.
	case $(uname -sm) in
	'Linux x86_64' | 'Linux aarch64')
		if [ ! -x node_modules/.bin/node ]; then
			echo "get-npm: npm did not install the Node that package.json names. Try again." >&2
			exit 1
		fi
		;;
	esac
	cp package-lock.json node_modules/.installed
fi

from=node_modules/leaflet
mkdir -p static/leaflet
cp -R $from/dist/leaflet.js $from/dist/leaflet.css $from/dist/images $from/LICENSE static/leaflet/
