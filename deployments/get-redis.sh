#!/bin/sh
# Installs redis-server with apt, unless it is on the PATH. The tests start it
# on a port of their own, so the package's system service is switched off.
set -eu

command -v redis-server >/dev/null && exit 0

fail() {
	echo "get-redis: $*" >&2
	exit 1
}

command -v apt-get >/dev/null || fail "the tests need redis-server on the PATH, and there is no apt-get to install it"
sudo=
if [ "$(id -u)" -ne 0 ]; then
	command -v sudo >/dev/null || fail "the tests need redis-server; as root, run: apt-get install redis-server"
	sudo=sudo
fi

echo "get-redis: installing redis-server" >&2
$sudo apt-get -qq update
$sudo env DEBIAN_FRONTEND=noninteractive apt-get -qq install --no-install-recommends redis-server
if [ -d /run/systemd/system ]; then
	$sudo systemctl disable --now redis-server
fi
