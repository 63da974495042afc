#!/bin/sh
# Unpacks elsewhere the archive and the .deb that FOLDER/SHA256SUMS names, and tries each.
set -eu
[ $# -eq 1 ] || { echo "usage: $0 FOLDER" >&2; exit 2; }
here=$(cd "$(dirname "$0")" && pwd)
cd "$1"
sha256sum --quiet -c SHA256SUMS

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
chmod 755 "$work"
mkdir "$work/the archive"
tar -xzf "$(awk '/\.tar\.gz$/ { print $2 }' SHA256SUMS)" -C "$work/the archive" --strip-components 1
dpkg-deb -x "$(awk '/\.deb$/ { print $2 }' SHA256SUMS)" "$work/deb"

for prefix in "$work/the archive" "$work/deb/usr"; do
	for file in lib/labroute/highs/ld.so share/doc/labroute/licenses/highs/libhighs1 \
		share/doc/labroute/licenses/leaflet/LICENSE; do
		[ -s "$prefix/$file" ] || { echo "$prefix lacks $file" >&2; exit 1; }
	done
	"$here/try-program.sh" "$prefix/bin/labroute" "$(mktemp -d "$work/home.XXXXXX")"
done
