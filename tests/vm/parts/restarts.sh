# shellcheck shell=bash
# When the service starts again, and when it gives up.

# shellcheck source=tests/vm/common.sh
. /test/common.sh

runs_again() { [ "$(main_pid lcdfs@lcd)" != "$1" ] && systemctl -q is-active lcdfs@lcd; }

main() {
    step "restarts by hand do not count as failures"
    plug
    lcdfs enable --module pcf8574 --bus "$bus" --size 20x4 --refresh 0 > /dev/null
    for _ in $(seq 12); do systemctl restart lcdfs@lcd; done

    step "it comes back with its text after a crash, and after its connection to the kernel is aborted"
    echo 'before the crash' > /mnt/lcd/line0
    eventually grep -qs 'before the crash' /var/lib/lcdfs/lcd.state
    local before
    before=$(main_pid lcdfs@lcd)
    kill -KILL "$before"
    eventually runs_again "$before"
    before=$(main_pid lcdfs@lcd)
    refused busy umount -f /mnt/lcd 7< /mnt/lcd/status
    eventually runs_again "$before"
    grep -qx 'before the crash' /mnt/lcd/line0

    step "a typo in the configuration is reported once, and not tried again"
    echo 'szie = "20x4"' >> /etc/lcdfs/lcd.toml
    fails systemctl restart lcdfs@lcd 2> /dev/null
    unit_has lcdfs@lcd SubState failed
    unit_has lcdfs@lcd ExecMainStatus 2
    eventually says 'no key "szie"' journalctl -u lcdfs@lcd
    [ "$(journalctl -u lcdfs@lcd | grep -c 'no key "szie"')" = 1 ]
    sed -i /szie/d /etc/lcdfs/lcd.toml

    step "a service that cannot mount sends the display nothing, and is given up"
    lcdfs mount /mnt/lcd --bus sim --daemon > /dev/null
    local traffic
    traffic=$(cat /run/glass/traffic)
    fails systemctl start lcdfs@lcd 2> /dev/null
    eventually says 'repeated too quickly' journalctl -u lcdfs@lcd
    unit_has lcdfs@lcd SubState failed
    [ "$(cat /run/glass/traffic)" = "$traffic" ]

    step "it has left the other mount alone, and enable starts it at once when that has gone"
    umount /mnt/lcd
    lcdfs enable > /dev/null
    grep -qx 'before the crash' /mnt/lcd/line0
}
