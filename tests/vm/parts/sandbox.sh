# shellcheck shell=bash
# What a display's service can still do while it serves.

# shellcheck source=tests/vm/common.sh
. /test/common.sh

# Runs a command with the service's user and its view of the files.
as_service() { nsenter -t "$(main_pid lcdfs@lcd)" -m -S "$(id -u lcdfs)" -G "$(id -g lcdfs)" "$@"; }
# Devices that are open to everyone, like /dev/null, are left out.
writable_by_service() {
    { as_service find / -writable ! -type l ! \( -type c -perm -o=w \) 2> /dev/null || true; } | sort | xargs
}

main() {
    step "no thread is root or has a capability, and the files keep their owner"
    modprobe i2c-stub chip_addr=0x27
    plug
    lcdfs enable --module pcf8574 --bus "$bus" --size 20x4 --refresh 0 > /dev/null
    unprivileged lcdfs@lcd
    [ "$(grep -h CapBnd "/proc/$(main_pid lcdfs@lcd)"/task/*/status | sort -u)" = $'CapBnd:\t0000000000000000' ]
    [ "$(stat -c %U:%G /mnt/lcd/line0)" = root:lcd ]
    echo confined > /mnt/lcd/line0
    shows pcf8574 '|confined '

    step "it can write its state and its bus, and no other file, even of those that everyone may write"
    install -m 666 /dev/null /etc/open
    mkdir /usr/local/later
    mount -t tmpfs -o mode=0777 tmpfs /usr/local/later
    eventually test -e /var/lib/lcdfs/lcd.state
    [ "$(writable_by_service)" = "$bus /run/systemd/notify /var/lib/lcdfs /var/lib/lcdfs/lcd.state" ] ||
        { writable_by_service; false; }
    umount /usr/local/later
    refused 'not permitted' as_service rm -f /var/lib/lcdfs/lcd.mountpoint

    step "it can still run its own binary"
    says lcdfs as_service lcdfs --version

    step "the owner, the group and the mode of its bus keep working, also after udev has applied them again"
    echo 'SUBSYSTEM=="i2c-dev", OWNER="member", GROUP="stranger", MODE="0640"' > /etc/udev/rules.d/99-test.rules
    udevadm control --reload
    udevadm trigger --settle "$bus"
    as member "test -w $bus"
    as stranger "test -r $bus -a ! -w $bus"
    as lcdfs "test -w $bus"

    step "stopping it unmounts, though a file is open, and umount stops it"
    { systemctl stop lcdfs@lcd; } 7< /mnt/lcd/status
    fails mounted /mnt/lcd
    unit_has lcdfs@lcd Result success
    systemctl start lcdfs@lcd
    umount /mnt/lcd
    eventually unit_has lcdfs@lcd ActiveState inactive

    step "its state can be in another folder, once that is its own"
    refused 'install -d -o lcdfs' lcdfs enable --force --module pcf8574 --bus "$bus" --state /root/kept/state
    install -d -o lcdfs /root/kept
    lcdfs enable --force --module pcf8574 --bus "$bus" --state /root/kept/state > /dev/null
    echo elsewhere > /mnt/lcd/line0
    eventually grep -qs elsewhere /root/kept/state

    step "disable takes its bus away"
    lcdfs disable > /dev/null
    fails as lcdfs "test -w $bus"
}
