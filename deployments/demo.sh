#!/usr/bin/env bash
# Starts labroute, submits the sample day, and shows a driver's tour arriving and
# then the plan. On a terminal it goes on serving until Ctrl-C; otherwise it ends.
# It keeps its data in a temporary folder, and removes that at the end.
set -euo pipefail

cd "$(dirname "$0")/.."
labroute=${1:-bin/labroute}
sample=configs/sample-day.json
driver=van-1

if [ ! -x "$labroute" ]; then
	echo "$labroute is not built: run \"make run\"." >&2
	exit 1
fi

# Settings meant for a real server must not send the sample there.
for name in $(compgen -e); do
	case $name in
	LABROUTE_HIGHS_PATH | LABROUTE_SOLVER_*) ;;
	LABROUTE_*) unset "$name" ;;
	esac
done

scratch=$(mktemp -d)
server='' watcher=''
finish() {
	for pid in $watcher $server; do
		kill "$pid" 2>/dev/null || true
		wait "$pid" 2>/dev/null || true
	done
	rm -rf "$scratch"
}
trap finish EXIT
trap 'exit 130' INT TERM HUP

heading() { printf '\n== %s\n\n' "$*"; }

# start ADDRESS succeeds once a server listens there, and fails if it exits.
start() {
	: >"$scratch/out"
	LABROUTE_SOLVER_TIME_LIMIT=${LABROUTE_SOLVER_TIME_LIMIT:-3s} \
		"$labroute" serve --listen "$1" --data "$scratch/data" >"$scratch/out" 2>"$scratch/log" &
	server=$!
	until grep -q '^Listening on ' "$scratch/out"; do
		if ! kill -0 "$server" 2>/dev/null; then
			server=''
			return 1
		fi
		sleep 0.05
	done
}

heading 'Starting ingest, solver and publisher'
if ! start 127.0.0.1:8080 && ! start 127.0.0.1:0; then
	cat "$scratch/log" >&2
	exit 1
fi
LABROUTE_SERVER=$(sed -n 's/^Listening on //p' "$scratch/out")
LABROUTE_TOKEN=$(sed -n 's/^Admin token: //p' "$scratch/out")
export LABROUTE_SERVER LABROUTE_TOKEN
echo "Listening on $LABROUTE_SERVER"

heading "Submitting $sample: 60 made-up clinics in Manchester"
date=$("$labroute" submit "$sample" | tee "$scratch/submitted" | sed -n 's/^Submitted \([0-9-]*\) .*/\1/p')
cat "$scratch/submitted"

heading "The first tour arrives for $driver, while the solver works on"
"$labroute" watch "$driver" --date "$date" --count 1 &
watcher=$!
wait "$watcher"
watcher=''

heading 'The final plan'
"$labroute" plan --date "$date" --wait
grep -E 'level=(WARN|ERROR)' "$scratch/log" >&2 || true

if [ ! -t 0 ] || [ ! -t 1 ]; then
	exit 0
fi

heading 'Still serving. In another terminal, try:'
cat <<TRY
  cd $(printf %q "$PWD")
  export LABROUTE_SERVER=$LABROUTE_SERVER LABROUTE_TOKEN=$LABROUTE_TOKEN

  # Add a STAT request, and see the day planned again around it.
  curl -H "Authorization: Bearer \$LABROUTE_TOKEN" \\
    \$LABROUTE_SERVER/v1/networks/default/days/$date/requests \\
    -d '{"requests": [{"id": "late-1", "site": "c07", "ready": "10:15", "priority": "stat"}]}'
  $labroute plan --wait

  # Follow a driver's tour as it changes.
  $labroute watch $driver

Ctrl-C stops the server and removes its data.
TRY
trap 'echo; exit 0' INT
wait "$server"
