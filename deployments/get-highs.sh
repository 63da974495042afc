#!/bin/sh
# Puts HiGHS into the folder DEST, unless it is there or the system has it.
#
# The library comes from Debian 13's package, through the machine's own apt
# mirror and with apt's signature check. Where the system's C and C++ libraries
# are too old for it, Debian 13's go into DEST too, with their loader as
# DEST/ld.so. Nothing outside DEST changes, and root is not needed.
#
# With --bundle, DEST gets all of those whatever the system has, so that it can be
# carried to another machine.
set -eu

suite=trixie
keyring=/usr/share/keyrings/debian-archive-keyring.gpg
library=libhighs.so.1
runtime='libc.so.6 libm.so.6 libdl.so.2 libpthread.so.0 libresolv.so.2 librt.so.1
	libstdc++.so.6 libgcc_s.so.1 libz.so.1'

export LC_ALL=C PATH="$PATH:/usr/sbin:/sbin"

fail() {
	echo "get-highs: $*" >&2
	exit 1
}

# usable FILE: the system can load it, and it has the newest call that we need.
usable() {
	needs=$(ldd "$1" 2>&1) || return 1
	case $needs in *'not found'*) return 1 ;; esac
	grep -q Highs_getCallbackDataOutItem "$1"
}

bundle=
if [ "${1:-}" = --bundle ]; then
	bundle=yes
	shift
fi
if [ $# -ne 1 ] || [ -z "$1" ]; then
	echo "usage: $0 [--bundle] DEST" >&2
	exit 2
fi
dest=${1%/}

[ -f "$dest/$library" ] && exit 0
for file in $(ldconfig -p 2>/dev/null | awk -v name=$library '$1 == name { print $NF }'); do
	[ -z "$bundle" ] && usable "$file" && exit 0
done

if ! command -v apt-get >/dev/null || [ ! -r $keyring ]; then
	fail "this needs apt and $keyring." \
		"Install HiGHS 1.10 or later yourself, and set LABROUTE_HIGHS_PATH to its library."
fi
if [ -e "$dest" ] && [ -n "$(ls -A "$dest")" ]; then
	fail "$dest is not empty and holds no HiGHS. Name another folder."
fi

# Work beside DEST, so that the last step is one rename.
mkdir -p "$(dirname "$dest")"
work=$(mktemp -d "$dest.XXXXXX")
work=$(cd "$work" && pwd)
trap 'rm -rf "$work"' EXIT
trap 'exit 1' HUP INT TERM
chmod 755 "$work"
mkdir -p "$work/lists/partial" "$work/cache/archives/partial" "$work/none" "$work/debs" "$work/highs/copyright"
: >"$work/status"

# The machine's settings, such as proxies, apply. Its hooks, which would act on
# the system's own state, do not.
cat >"$work/apt.conf" <<CONF
Dir::Etc::SourceList "$work/sources.list";
Dir::Etc::SourceParts "$work/none";
Dir::Etc::Preferences "$work/none/preferences";
Dir::Etc::PreferencesParts "$work/none";
Dir::State::Lists "$work/lists";
Dir::State::Status "$work/status";
Dir::Cache "$work/cache";
APT::Default-Release "";
APT::Update::Error-Mode "any";
Acquire::Retries "3";
#clear APT::Update::Pre-Invoke;
#clear APT::Update::Post-Invoke;
#clear APT::Update::Post-Invoke-Success;
CONF

# download PACKAGE...: fetches the packages and unpacks them under $work/root.
download() {
	(cd "$work/debs" && apt-get -c "$work/apt.conf" -qq download "$@") >"$work/log" 2>&1 || return 1
	for package; do
		dpkg-deb -x "$work/debs/${package}_"*.deb "$work/root" || return 1
	done
}

# keep PATTERN NAME: copies an unpacked library into the result.
keep() {
	file=$(find "$work/root/usr/lib" -maxdepth 2 -name "$1" | head -n 1)
	[ -n "$file" ] || fail "Debian's packages hold no $1."
	cp -L "$file" "$work/highs/$2"
}

# apt reads both formats of source list for us. A mirror of the archive serves
# the machine's release under its plain name: no -security, no -updates.
codename=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release | tr -d '"')
# shellcheck disable=SC2016 # apt expands these
mirrors=$(apt-get indextargets --no-release-info --format '$(REPO_URI) $(RELEASE) $(COMPONENT)' |
	awk -v own="$codename" '$3 == "main" && !seen[$1, $2]++ {
		if ($2 == own) print $1
		else if ($2 ~ /^((old)*stable|testing|unstable|sid)$/) later = later $1 "\n"
	} END { printf "%s", later }')
[ -n "$mirrors" ] || fail "apt's sources name no Debian mirror."

echo "get-highs: fetching HiGHS from Debian $suite into $dest" >&2
found=
for mirror in $mirrors; do
	echo "deb [arch=$(dpkg --print-architecture) target=Packages signed-by=$keyring] $mirror $suite main" \
		>"$work/sources.list"
	if apt-get -c "$work/apt.conf" -qq update >"$work/log" 2>&1 && download libhighs1; then
		found=yes
		break
	fi
	cat "$work/log" >&2
done
[ -n "$found" ] || fail "no mirror in apt's sources served libhighs1 for $suite."

keep $library $library
if [ -n "$bundle" ] || ! usable "$work/highs/$library"; then
	download libc6 libstdc++6 libgcc-s1 gcc-14-base zlib1g || fail "$(cat "$work/log")"
	for name in $runtime; do
		keep "$name" "$name"
	done
	keep 'ld*.so.[0-9]' ld.so
	"$work/highs/ld.so" --library-path "$work/highs" --list "$work/highs/$library" >"$work/log" 2>&1 ||
		fail "HiGHS does not load: $(cat "$work/log")"
fi
for file in "$work"/root/usr/share/doc/*/copyright; do
	cp -L "$file" "$work/highs/copyright/$(basename "$(dirname "$file")")"
done
{
	echo "These files are unchanged from Debian $suite. \"apt-get source SOURCE=VERSION\" fetches their source,"
	echo "which snapshot.debian.org also keeps. Each line has a package, its source and that one's version."
	for deb in "$work"/debs/*.deb; do
		# shellcheck disable=SC2016 # dpkg-deb expands these
		dpkg-deb --show --showformat '${Package} ${source:Package} ${source:Version}\n' "$deb"
	done
} >"$work/highs/copyright/SOURCES"

# If another run got there first, its result is as good.
mv -T "$work/highs" "$dest" 2>"$work/log" || [ -f "$dest/$library" ] || fail "$(cat "$work/log")"
