# shellcheck shell=bash
# What is mounted after a reboot, and what it shows.

# shellcheck source=tests/vm/common.sh
. /test/common.sh

main() {
    step "displays are set up by name, by link and by fstab"
    echo i2c-stub > /etc/modules-load.d/test.conf
    echo 'options i2c-stub chip_addr=0x27,0x3e' > /etc/modprobe.d/test.conf
    echo 'ATTR{name}=="SMBus stub driver", SUBSYSTEM=="i2c-dev", SYMLINK+="panel"' > /etc/udev/rules.d/60-test.rules
    echo 'lcdfs /mnt/fstab lcdfs bus=sim,gid=lcd,start-text="by,fstab",allow_other,default_permissions,noatime,ro,nofail 0 0' >> /etc/fstab
    mkdir -p /etc/lcdfs
    printf 'module = "st7032"\nbus = "/dev/panel"\n' > /etc/lcdfs/linked.toml
    modprobe i2c-stub
    lcdfs enable stub --module pcf8574 --bus "/dev/$(adapter stub)" > /dev/null
    echo 'before the reboot' > /mnt/stub/line0
    lcdfs enable forgetful --bus sim --state none > /dev/null
    echo 'not for keeping' > /mnt/forgetful/line0
    plug
    lcdfs enable --module pcf8574 --bus "$bus" --size 20x4 --refresh 0 > /dev/null
    echo 'on the glass' > /mnt/lcd/line1
}

after_reboot() {
    step "after a boot, the displays that are there are mounted: by name, by link and by fstab"
    eventually grep -qsx 'state: online' /mnt/stub/status
    eventually grep -qsx 'state: online' /mnt/linked/status
    eventually says by,fstab as member 'cat /mnt/fstab/screen'
    refused 'ermission denied' as member 'echo no > /mnt/fstab/line0'
    fails mounted /mnt/lcd
    umount /mnt/fstab

    step "text survives the reboot with no option given, but not with state = none"
    grep -qx 'before the reboot' /mnt/stub/line0
    plug
    shows pcf8574 '|on the glass '
    mounted /mnt/forgetful
    fails grep -q keeping /mnt/forgetful/line0
    test ! -e /var/lib/lcdfs/forgetful.state -a ! -e /etc/lcdfs/none
}
