#!/bin/bash
# Runs at each boot of the VM. It installs the package, and then runs each part in /test/chosen: its function "main"
# and, if it has one, "after_reboot". A part ends at the first command that fails.
exec 2>&1
# shellcheck source=tests/vm/common.sh
. /test/common.sh

report_failure() {
    echo "FAILED at ${BASH_SOURCE[1]}, lines ${BASH_LINENO[*]}: $1"
    journalctl -n 25 -t lcdfs -t systemd --no-pager
    tail /run/glass/* 2> /dev/null
}

end_jobs() {
    local job
    for job in $(jobs -p); do kill "$job" 2> /dev/null || true; done
}

# run PART FUNCTION
run() (
    set -eEuo pipefail
    trap 'report_failure "$BASH_COMMAND"' ERR
    trap end_jobs EXIT
    # shellcheck source=/dev/null
    . "/test/parts/$1.sh"
    # The PC's own SMBus, which nothing may use unless it is named.
    bystander=$(adapter PIIX4)
    for events in /sys/kernel/tracing/events/{i2c,smbus}; do
        echo "adapter_nr == ${bystander#i2c-}" > "$events/filter"
        echo 1 > "$events/enable"
    done
    "$2"
    fails grep -q "$bystander" /sys/kernel/tracing/trace
)

# Leaves the next part a machine with no display, however the last one has ended.
tidy() {
    local file
    for file in /etc/lcdfs/*.toml; do
        if [ -e "$file" ] && command -v lcdfs > /dev/null; then
            lcdfs disable "$(basename "$file" .toml)" > /dev/null
        fi
    done
    awk '$1 == "lcdfs" { print $2 }' /proc/mounts | xargs -r umount -l
    rm -rf /etc/lcdfs /var/lib/lcdfs/* /run/glass /etc/{udev/rules,modprobe,modules-load}.d/*test*
    sed -i /^lcdfs/d /etc/fstab
    # A failed unit keeps those that it names loaded.
    systemctl reset-failed
    udevadm control --reload
    modprobe -qr i2c-stub
    # A daemon keeps its devices for a moment after the unmount.
    [ ! -e /sys/module/board ] || eventually rmmod board 2> /dev/null
    udevadm settle
}

if [ ! -e /progress ]; then
    mkdir /progress
    dpkg -i /test/lcdfs.deb > /dev/null
    useradd -m -G lcd member
    useradd -m stranger
fi
mapfile -t parts < /test/chosen
for part in "${parts[@]}"; do
    [ ! -e "/progress/$part.done" ] || continue
    function=main
    [ ! -e "/progress/$part.rebooted" ] || function=after_reboot
    echo "== $part: $function"
    # Not as a condition, which would switch off "set -e" inside it.
    run "$part" $function
    status=$?
    if [ $status = 0 ] && [ $function = main ] && grep -q '^after_reboot()' "/test/parts/$part.sh"; then
        touch "/progress/$part.rebooted"
        exec systemctl reboot
    fi
    [ $status != 0 ] || echo "PASSED $part"
    touch "/progress/$part.done"
    tidy
done
systemctl poweroff
