#!/bin/bash
# Runs at each boot of the VM. It installs the package, and runs the part that the kernel's command line names: its
# first_boot and, after a reboot, any second_boot. The first command that fails ends it.
set -eEuo pipefail
exec 2>&1

report_failure() {
    echo "FAILED at ${BASH_SOURCE[1]}, lines ${BASH_LINENO[*]}: $1"
    journalctl -n 30 -t lcdfs -t systemd --no-pager
    tail /run/glass/* 2> /dev/null
}
trap 'report_failure "$BASH_COMMAND"' ERR

# shellcheck source=tests/vm/common.sh
. /test/common.sh
# shellcheck source=/dev/null
. "/test/parts/$(grep -oP 'lcdfs_part=\K\S+' /proc/cmdline).sh"

# The PC's own SMBus, which nothing may ever use unless it is named.
watch_bystander() {
    bystander=$(adapter PIIX4)
    for events in /sys/kernel/tracing/events/{i2c,smbus}; do
        echo "adapter_nr == ${bystander#i2c-}" > "$events/filter"
        echo 1 > "$events/enable"
    done
}

if [ -e /second-boot ]; then
    second_boot
else
    dpkg -i /test/lcdfs.deb > /dev/null
    useradd -m -G lcd member
    useradd -m stranger
    watch_bystander
    first_boot
    fails grep -q "$bystander" /sys/kernel/tracing/trace
    if declare -F second_boot > /dev/null; then
        touch /second-boot
        exec systemctl reboot
    fi
fi
echo PASSED
systemctl poweroff
