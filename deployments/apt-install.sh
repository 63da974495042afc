#!/bin/sh
# Installs those of the named Debian packages that this machine lacks. It uses
# apt, through sudo if the user is not root. A program that is on the PATH counts
# as installed, wherever it came from.
set -eu

fail() {
	echo "apt-install: $*" >&2
	exit 1
}

on_path() {
	command -v "$1" >/dev/null
}

# installed PACKAGE: the machine has what the package would bring.
installed() {
	case $1 in
	ca-certificates)
		# A system without apt keeps its certificates elsewhere.
		[ -s /etc/ssl/certs/ca-certificates.crt ] || ! on_path apt-get
		;;
	chromium)
		on_path chromium || on_path chromium-browser || on_path google-chrome
		;;
	*)
		on_path "$1"
		;;
	esac
}

as_root() {
	if [ "$(id -u)" -eq 0 ]; then
		"$@"
	else
		sudo "$@"
	fi
}

missing=
for package; do
	if installed "$package"; then
		continue
	fi
	missing="$missing $package"
	if [ "$package" = chromium ]; then
		missing="$missing fonts-liberation"
	fi
done
if [ -z "$missing" ]; then
	exit 0
fi

if ! on_path apt-get; then
	fail "there is no apt-get, so install these yourself:$missing"
fi
if [ "$(id -u)" -ne 0 ] && ! on_path sudo; then
	fail "there is no sudo. As root, run: apt-get install --no-install-recommends$missing"
fi

echo "apt-install: installing$missing" >&2
as_root apt-get -qq update
# shellcheck disable=SC2086 # each word is a package
as_root env DEBIAN_FRONTEND=noninteractive apt-get -qq install --no-install-recommends $missing

# The tests start Redis on ports of their own, so the service that came with the
# package is switched off.
case $missing in
*redis-server*)
	if [ -d /run/systemd/system ]; then
		as_root systemctl disable --now redis-server
	fi
	;;
esac
