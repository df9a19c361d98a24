//! One group's entry in a file's access control list (acl(5)). The file's owner, group and other entries stay.
//!
//! The format is that of linux/posix_acl_xattr.h: a version, and then entries in the order of their tags and ids.

use std::collections::BTreeMap;
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use nix::unistd::Gid;
use rustix::fs::{XattrFlags, getxattr, setxattr};
use rustix::io::Errno;

const ATTRIBUTE: &str = "system.posix_acl_access";
const VERSION: u32 = 2;
/// `XATTR_SIZE_MAX`
const MAX_SIZE: usize = 1 << 16;

pub(super) const READ: u16 = 0o4;
pub(super) const READ_WRITE: u16 = 0o6;

/// A tag, and the id of the user or group that it names.
type Holder = (u16, u32);
type Entries = BTreeMap<Holder, u16>;

const NO_ID: u32 = u32::MAX;
const OWNER: Holder = (0x01, NO_ID);
const NAMED_USER_TAG: u16 = 0x02;
const OWNING_GROUP: Holder = (0x04, NO_ID);
const NAMED_GROUP_TAG: u16 = 0x08;
const MASK: Holder = (0x10, NO_ID);
const OTHERS: Holder = (0x20, NO_ID);

/// Gives `group` these `rights`, or removes its entry if there are none.
pub(super) fn set_group_rights(path: &Path, group: Gid, rights: Option<u16>) -> io::Result<()> {
    let before = read(path)?;
    let mut entries = before.clone();
    let has_entry = before.contains_key(&(NAMED_GROUP_TAG, group.as_raw()));
    // Once there is a list, chmod sets only its mask. So that a later chgrp and chmod work as usual, a file that is
    // still in root's group gives that group the same rights.
    if path.metadata()?.gid() == 0 && (has_entry || rights.is_some()) {
        entries.insert(OWNING_GROUP, rights.unwrap_or(0));
    }
    let after = with_group_rights(entries, group, rights);
    if after == before {
        return Ok(());
    }
    let mut bytes = VERSION.to_le_bytes().to_vec();
    for ((tag, id), rights) in after {
        bytes.extend(tag.to_le_bytes());
        bytes.extend(rights.to_le_bytes());
        bytes.extend(id.to_le_bytes());
    }
    Ok(setxattr(path, ATTRIBUTE, &bytes, XattrFlags::empty())?)
}

fn read(path: &Path) -> io::Result<Entries> {
    let mut bytes = vec![0; MAX_SIZE];
    match getxattr(path, ATTRIBUTE, &mut bytes[..]) {
        Ok(length) => bytes.truncate(length),
        Err(Errno::NODATA) => {
            let mode = path.metadata()?.mode() as u16;
            return Ok([(OWNER, mode >> 6 & 7), (OWNING_GROUP, mode >> 3 & 7), (OTHERS, mode & 7)].into());
        }
        Err(error) => return Err(error.into()),
    }
    let (entries, _) = bytes.get(size_of_val(&VERSION)..).unwrap_or_default().as_chunks();
    let parse = |&[tag0, tag1, rights0, rights1, id @ ..]: &[u8; 8]| {
        ((u16::from_le_bytes([tag0, tag1]), u32::from_le_bytes(id)), u16::from_le_bytes([rights0, rights1]))
    };
    Ok(entries.iter().map(parse).collect())
}

fn with_group_rights(mut entries: Entries, group: Gid, rights: Option<u16>) -> Entries {
    // The mask limits all entries but the owner's and the others'. A wider one must give nobody else more.
    let old_mask = entries.remove(&MASK).unwrap_or(7);
    let holder = (NAMED_GROUP_TAG, group.as_raw());
    entries.remove(&holder);
    let mut mask = rights.unwrap_or(0);
    for (_, masked) in entries.iter_mut().filter(|(holder, _)| ![OWNER, OTHERS].contains(holder)) {
        *masked &= old_mask;
        mask |= *masked;
    }
    entries.extend(rights.map(|rights| (holder, rights)));
    if entries.keys().any(|(tag, _)| [NAMED_USER_TAG, NAMED_GROUP_TAG].contains(tag)) {
        entries.insert(MASK, mask);
    }
    entries
}

#[cfg(test)]
mod tests {
    use std::fs::{Permissions, set_permissions};
    use std::os::unix::fs::PermissionsExt;

    use super::*;

    #[test]
    fn the_kernel_takes_a_groups_entry_and_nobody_else_gains_or_loses() {
        let file = tempfile::NamedTempFile::new_in("/dev/shm").unwrap();
        let set = |group, rights| set_group_rights(file.path(), Gid::from_raw(group), rights).unwrap();
        let rights_of = |holder| read(file.path()).unwrap().get(&holder).copied();
        // Only root can do this, and only root's file needs it to be out of root's group.
        _ = std::os::unix::fs::chown(file.path(), None, Some(1));
        set_permissions(file.path(), Permissions::from_mode(0o640)).unwrap();

        set(7, Some(READ_WRITE));
        set(5, Some(READ));
        let holders = [(NAMED_GROUP_TAG, 7), (NAMED_GROUP_TAG, 5), OWNING_GROUP, MASK];
        assert_eq!(holders.map(rights_of), [6, 4, 4, 6].map(Some));
        set(7, None);
        assert_eq!(holders.map(rights_of), [None, Some(4), Some(4), Some(4)]);
        set(5, None);
        assert_eq!((file.path().metadata().unwrap().mode() & 0o777, rights_of(MASK)), (0o640, None));

        // udev applies a rule's mode with chmod, which sets the mask.
        set(7, Some(READ_WRITE));
        set_permissions(file.path(), Permissions::from_mode(0o600)).unwrap();
        set(7, Some(READ_WRITE));
        assert_eq!(holders.map(rights_of), [Some(6), None, Some(0), Some(6)]);
    }
}
