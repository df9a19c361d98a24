# shellcheck shell=bash
# An ordinary user's mount, and the units and the container of the cookbook.

# shellcheck source=tests/vm/common.sh
. /test/common.sh

main() {
    plug
    lcdfs enable --module pcf8574 --bus "$bus" --size 20x4 --refresh 0 > /dev/null

    step "an ordinary user mounts through fusermount3, also over a dead mount"
    for _ in 1 2; do
        setpriv --reuid stranger --regid stranger --clear-groups lcdfs mount /home/stranger/lcd --bus sim > /dev/null &
        eventually as stranger 'cd /home/stranger/lcd && test -e status && echo mine > line0 && sync line0'
        kill -KILL $!
        wait $! || mounted /home/stranger/lcd
    done

    step "the cookbook's units and its container work as printed"
    zcat -f /usr/share/doc/lcdfs/docs/cookbook.md* | awk '/^```/ { file = "" } /^# \/etc/ { file = $2 } file { print > file }'
    systemctl daemon-reload
    systemd-analyze verify --man=no lcd-address.service
    systemd-run -q --unit backup -p OnFailure=lcd-alert@backup.service.service false
    shows pcf8574 'backup.service'
    lcdfs enable boxed --bus sim --mountpoint /mnt/displays/lcd > /dev/null
    unshare --mount --propagation slave sh -ec 'mount --rbind /mnt/displays /mnt; mount --make-rslave /mnt
        systemctl restart lcdfs@boxed; echo inside > /mnt/lcd/line0'
    grep -qx inside /mnt/displays/lcd/line0
    setpriv --reuid 4242 --regid 4242 --groups "$(getent group lcd | cut -d: -f3)" sh -c 'echo added > /mnt/displays/lcd/line0'
    lcdfs disable boxed > /dev/null
    rmdir /mnt/displays
}
