#!/bin/sh
# Lays out in DEST what a release holds: bin/labroute, which must have been built,
# HiGHS with the libraries that it needs, the manual and all licence notices.
set -eu
[ $# -eq 1 ] || { echo "usage: $0 DEST" >&2; exit 2; }
tree=$(realpath -m "$1")
cd "$(dirname "$0")/../.."
go=${GO:-go}
umask 022

fail() {
	echo "tree: $*" >&2
	exit 1
}

[ ! -e "$tree" ] || [ -d "$tree/share/doc/labroute" ] || fail "$tree is not an earlier tree. Name another folder."
[ -z "$($go env GOOS GOARCH GOHOSTOS GOHOSTARCH | sort | uniq -u)" ] ||
	fail "HiGHS is fetched for this machine, so build on one like the target."
deployments/get-highs.sh --bundle bin/highs-bundle

doc=$tree/share/doc/labroute
notices=$doc/licenses
rm -rf "$tree"
mkdir -p "$notices/leaflet" "$notices/go" "$tree/bin" "$tree/lib/labroute" "$doc/deployments"
install -m 755 bin/labroute "$tree/bin/"
cp -R bin/highs-bundle "$tree/lib/labroute/highs"
cp -R README.md docs configs "$doc/"
cp -R deployments/prometheus deployments/systemd "$doc/deployments/"

mv "$tree/lib/labroute/highs/copyright" "$notices/highs"
# Debian's notices cite these texts by their path on a Debian system.
grep -oh '/usr/share/common-licenses/[A-Za-z0-9.-]*[A-Za-z0-9]' "$notices"/highs/* | sort -u | while read -r text; do
	install -D -m 644 -t "$notices/highs/common-licenses" "$text"
done
cp services/internal/http/web/static/leaflet/LICENSE "$notices/leaflet/"
cp "$($go env GOROOT)/LICENSE" "$notices/go/" 2>/dev/null || cp /usr/share/doc/golang-*-go/copyright "$notices/go/"

modules=$(GOWORK=off CGO_ENABLED=0 $go list -deps \
	-f '{{with .Module}}{{if not .Main}}{{.Path}}@{{.Version}} {{.Dir}}{{end}}{{end}}' ./services/labroute)
echo "$modules" | sort -u | while read -r module folder; do
	into=$notices/modules/$module
	mkdir -p "$into"
	# At any depth, since a module may carry parts under other licences.
	(cd "$folder" && find . -type f ! -name '*.go' \
		\( -iname 'licen[cs]e*' -o -iname '*_licen[cs]e*' \
		-o -iname 'copying*' -o -iname 'notice*' -o -iname 'patents*' \) \
		-exec cp --parents --no-preserve=mode -t "$into" {} +)
	[ -n "$(ls -A "$into")" ] || fail "$module has no licence file."
done

cat >"$doc/copyright" <<TEXT
labroute carries the work of others, whose notices are in the folder licenses:

highs     HiGHS, and the C and C++ libraries, loader and zlib in lib/labroute/highs.
          They are loaded at run time and may be replaced. highs/SOURCES says where
          their source is.
leaflet   Leaflet, which is built into the program.
go        Go's runtime and standard library, likewise.
modules   Each Go module that is built in.
TEXT
chmod -R u=rwX,go=rX "$tree"
