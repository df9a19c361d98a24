# shellcheck shell=bash
# Installing, upgrading and removing.

# shellcheck source=tests/vm/common.sh
. /test/common.sh

main() {
    step "the package installs on $(uname -r)"
    test -d /sys/module/i2c_dev
    systemd-analyze verify --man=no lcdfs@lcd.service lcdfs-show@lcd.service lcdfs-lcdproc@lcd.service
    if says verify udevadm --help; then
        udevadm verify /usr/lib/udev/rules.d/99-lcdfs.rules
    else
        echo 'SKIPPED: this udevadm cannot verify rules'
    fi

    step "an upgrade restarts the displays, and a purge leaves nothing"
    modprobe i2c-stub chip_addr=0x27
    local stub before
    stub=/dev/$(adapter stub)
    lcdfs enable stub --module pcf8574 --bus "$stub" > /dev/null
    echo 'before the upgrade' > /mnt/stub/line0
    before=$(main_pid lcdfs@stub)
    dpkg -i /test/lcdfs.deb > /dev/null
    [ "$(main_pid lcdfs@stub)" != "$before" ]
    grep -qx 'before the upgrade' /mnt/stub/line0
    dpkg --purge lcdfs > /dev/null
    [ -z "$(find /etc /usr /var/lib /mnt -name '*lcdfs*' -o -path /mnt/stub)" ]
    fails as lcdfs "test -w $stub"
    userdel lcdfs

    step "an upgrade from the last release keeps a running display's options, pages, glyphs and owners"
    dpkg -i /test/released.deb > /dev/null
    lcdfs enable old --module pcf8574 --bus "$stub" --size 20x4 --state /var/lib/lcdfs/old.state > /dev/null
    lcdfs enable elsewhere --bus sim --state /srv/elsewhere.state > /dev/null
    lcdfs enable stateless --bus sim > /dev/null
    chmod 600 /etc/lcdfs/old.toml
    as member 'mkdir /mnt/old/pages/kept; echo "from the release" > /mnt/old/pages/kept/line3'
    echo 0 10 31 31 14 4 0 0 > /mnt/old/glyphs/x
    echo 'from /srv' > /mnt/elsewhere/line0
    grep -q '^Uid:.0' "/proc/$(main_pid lcdfs@old)/status"
    dpkg -i /test/lcdfs.deb > /dev/null
    unprivileged lcdfs@old
    grep -qx 'from the release' /mnt/old/pages/kept/line3
    grep -qx '.#.#.' /mnt/old/glyphs/x
    [ "$(stat -c %U:%G /mnt/old/line0 /mnt/old/pages/kept | xargs)" = 'root:lcd member:lcd' ]
    healthy /mnt/old

    step "its state moves out of a folder that the service cannot write, and a display that kept none now does"
    grep -qx 'from /srv' /mnt/elsewhere/line0
    says 'the state is kept in /var/lib/lcdfs/elsewhere.state' journalctl -u lcdfs@elsewhere
    echo 'since the upgrade' | tee /mnt/{old,elsewhere,stateless}/line1 > /dev/null
    systemctl restart lcdfs@{old,elsewhere,stateless}
    [ "$(cat /mnt/{old,elsewhere,stateless}/line1 | grep -cx 'since the upgrade')" = 3 ]
    dpkg --purge lcdfs > /dev/null
    userdel lcdfs

    step "a bare binary installs the rule and the unit itself, and removes them"
    refused 'lcdfs install' /test/lcdfs enable --bus sim
    /test/lcdfs install > /dev/null
    hash -r
    lcdfs enable --module pcf8574 --bus "$stub" > /dev/null
    systemctl stop lcdfs@lcd
    modprobe -r i2c-stub
    modprobe i2c-stub chip_addr=0x27
    eventually mounted /mnt/lcd
    lcdfs install --undo
    [ -z "$(find /usr /mnt -name '*lcdfs*' ! -type d -o -name lcd)" ]
    dpkg -i /test/lcdfs.deb > /dev/null
}
