#!/bin/sh
# Has an installed labroute prove a day optimal, alone and then as a server. It
# runs with no settings, in HOME, and as nobody if this is root.
set -eu
[ $# -eq 2 ] || { echo "usage: $0 PROGRAM HOME" >&2; exit 2; }
program=$1
home=$2
mkdir -p "$home"
cp "$(dirname "$0")/../../services/e2e/testdata/short-trips.json" "$home/day.json"
cd "$home"

set -- env -i HOME="$home"
if [ "$(id -u)" -eq 0 ]; then
	chown -R 65534:65534 "$home"
	set -- setpriv --reuid=65534 --regid=65534 --clear-groups "$@"
fi
proven() {
	grep -q '"status": "optimal"' "$1" || { echo "$program: $1 is not proven optimal" >&2; exit 1; }
}

"$@" "$program" doctor >doctor.txt || { cat doctor.txt >&2; exit 1; }
"$@" "$program" solve day.json --time-limit 2m --output json >alone.json
proven alone.json
"$@" "$program" check day.json alone.json >/dev/null

mkfifo said
"$@" LABROUTE_ADMIN_TOKEN=trial LABROUTE_SOLVER_TIME_LIMIT=2m LABROUTE_LOG_LEVEL=warn \
	"$program" serve --listen 127.0.0.1:0 >said &
server=$!
trap 'kill $server; wait $server' EXIT
read -r _ _ url <said
"$@" LABROUTE_TOKEN=trial \
	"$program" submit day.json --server "$url" --date 2999-01-01 --wait --output json >served.json
proven served.json
echo "$("$program" --version) proved a day optimal, alone and as a server, as user $("$@" id -u)"
