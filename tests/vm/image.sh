#!/bin/bash
# Builds the guest's root disk, kernel and initrd: image.sh SUITE FOLDER. It holds nothing of lcdfs, so it can be kept.
set -euo pipefail
suite=$1 folder=$2
root=$folder/root

# shellcheck disable=SC2016 # apt expands it
mirror=${LCDFS_VM_MIRROR:-$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)}
if [ -z "$mirror" ]; then
    echo 'apt knows no Debian mirror; run "apt-get update", or set LCDFS_VM_MIRROR' >&2
    exit 1
fi

rm -rf --one-file-system "$folder"
mkdir -p "$folder"
echo "Installing Debian $suite; the log is $folder/debootstrap.log"
# Its own mount namespace takes debootstrap's mounts with it, however it ends.
unshare --mount debootstrap --variant=minbase \
    --include=systemd,systemd-sysv,udev,kmod,dbus,fuse3,linux-image-amd64,linux-headers-amd64,make,iputils-ping \
    "$suite" "$root" "$mirror" > "$folder/debootstrap.log" 2>&1

echo vm > "$root/etc/hostname"
mkdir "$root/test"
echo '/dev/vdb /test ext4 ro 0 0' > "$root/etc/fstab"
cat > "$root/etc/systemd/system/vm-test.service" <<'UNIT'
[Unit]
After=multi-user.target
FailureAction=poweroff

[Service]
ExecStart=/test/guest.sh
StandardOutput=file:/dev/ttyS1
UNIT
mkdir -p "$root/etc/systemd/system/graphical.target.wants"
ln -s ../vm-test.service "$root/etc/systemd/system/graphical.target.wants/"

cp "$root"/boot/vmlinuz-* "$folder/kernel"
cp "$root"/boot/initrd.img-* "$folder/initrd"
rm -rf "$root"/var/cache/apt/archives/*.deb
mke2fs -q -t ext4 -d "$root" "$folder/disk.new" 2G
rm -rf --one-file-system "$root"
mv "$folder/disk.new" "$folder/disk"
