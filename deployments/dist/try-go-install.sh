#!/bin/sh
# Runs "go install" on the last commit, tagged in a scratch repository that git
# reaches by a file URL, and tries the program. Go's and git's settings for that
# are private to this script.
set -eu
cd "$(dirname "$0")/../.."
go=${GO:-go}
module=github.com/labroute/labroute
version=v0.999.0

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
chmod 755 "$work"
git init -q --bare "$work/labroute"
git -C "$work/labroute" fetch -q --update-shallow "$PWD" "HEAD:refs/tags/$version"
git config --file "$work/gitconfig" "url.file://$work/labroute.insteadOf" "https://$module"

# Other modules come from this machine's cache where they can. A user's "go install"
# has cgo if there is a C compiler, so make's setting is dropped.
proxy=file://$($go env GOMODCACHE)/cache/download,$($go env GOPROXY)
(cd "$work" && env -u CGO_ENABLED GIT_CONFIG_GLOBAL="$work/gitconfig" GIT_ALLOW_PROTOCOL=file \
	GOPRIVATE=$module GOPROXY="$proxy" GOMODCACHE="$work/modules" GOFLAGS='-modcacherw -trimpath' GOBIN="$work/bin" \
	"$go" install "$module/services/labroute@$version")

[ "$("$work/bin/labroute" --version)" = "labroute $version" ] || { echo "it does not know its version" >&2; exit 1; }
sh "$work/modules/$module@$version/deployments/get-highs.sh" "$work/home/.local/share/labroute/highs"
deployments/dist/try-program.sh "$work/bin/labroute" "$work/home"
