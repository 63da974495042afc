#!/bin/sh
# Packs TREE, which tree.sh laid out, as an archive and a .deb in the folder OUT.
set -eu
[ $# -eq 3 ] || { echo "usage: $0 TREE VERSION OUT" >&2; exit 2; }
tree=$1
version=${2#v}
out=$3
here=$(dirname "$0")
umask 022

# Debian's versions start with a digit, and sort "~" before the release itself.
case $version in
[0-9]*.*-g*) debian=$(echo "$version" | sed 's/-\([0-9]*-g\)/+\1/; s/-dirty/.dirty/' | tr - '~') ;;
[0-9]*.*) debian=$(echo "$version" | tr - '~') ;;
*) debian=0~$(date -u +%Y%m%d).$(echo "${version:-devel}" | tr -c 'A-Za-z0-9\n' .) ;;
esac
version=$(echo "${version:-devel}" | tr / -)
architecture=$(dpkg --print-architecture)
name=labroute-$version-linux-$architecture
deb=labroute_${debian}_$architecture.deb

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p "$out" "$work/deb/DEBIAN"
cp -R "$tree" "$work/$name"
tar --sort=name --owner=0 --group=0 --numeric-owner -C "$work" -czf "$out/$name.tar.gz" "$name"

mv "$work/$name" "$work/deb/usr"
install -D -m 644 -t "$work/deb/lib/systemd/system" "$here/../systemd/labroute.service"
install -D -m 644 "$here/../systemd/labroute.sysusers" "$work/deb/usr/lib/sysusers.d/labroute.conf"
install -D -m 644 -t "$work/deb/etc/labroute" "$here/../systemd/labroute.yaml"
install -m 755 -t "$work/deb/DEBIAN" "$here/debian/postinst" "$here/debian/prerm"
echo /etc/labroute/labroute.yaml >"$work/deb/DEBIAN/conffiles"
(cd "$work/deb" && find lib usr -type f -exec md5sum {} + >DEBIAN/md5sums)
cat >"$work/deb/DEBIAN/control" <<CONTROL
Package: labroute
Version: $debian
Architecture: $architecture
Maintainer: ${DEB_MAINTAINER:-The labroute project <labroute@example.invalid>}
Installed-Size: $(du -sk "$work/deb" | cut -f 1)
Depends: libc6, systemd | systemd-standalone-sysusers | systemd-sysusers
Recommends: ca-certificates
Section: science
Priority: optional
Description: planner for the couriers who collect lab specimens
 labroute plans a day from a file, or runs as a server that takes requests and
 sends drivers their tours. This package carries the HiGHS solver.
CONTROL
dpkg-deb --root-owner-group -Zgzip --build "$work/deb" "$out/$deb" >/dev/null

(cd "$out" && sha256sum "$name.tar.gz" "$deb" | tee SHA256SUMS)
