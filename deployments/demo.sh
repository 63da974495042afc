#!/usr/bin/env bash
# Starts labroute on a simulated live day, and prints links to the console and the
# driver app. On a terminal an hour of the day takes two minutes, and it serves
# until Ctrl-C. Otherwise it plays a short day as fast as it can, and ends.
# Its data is thrown away.
set -euo pipefail

cd "$(dirname "$0")/.."
labroute=${1:-bin/labroute}

if [ ! -x "$labroute" ]; then
	echo "$labroute is not built: run \"make run\"." >&2
	exit 1
fi

# Settings meant for a real server must not send the made-up day there.
for name in $(compgen -e); do
	case $name in
	LABROUTE_HIGHS_PATH | LABROUTE_SOLVER_*) ;;
	LABROUTE_*) unset "$name" ;;
	esac
done
export LABROUTE_SOLVER_TIME_LIMIT=${LABROUTE_SOLVER_TIME_LIMIT:-3s}

listen=127.0.0.1:8080
if (: </dev/tcp/127.0.0.1/8080) 2>/dev/null; then
	listen=127.0.0.1:0
fi

if [ -t 1 ] || [ -n "${STAY:-}" ]; then
	exec "$labroute" simulate --listen "$listen" --speed 30 --stay
fi
"$labroute" simulate --listen "$listen" --requests 42 --drivers 3 --links
echo 'The services have stopped. To keep them up with no terminal: make run STAY=1'
