//! The system user that every display's service becomes.

use nix::unistd::{Gid, Uid, User};

use super::{Result, ServiceError};

/// The name of the user and of its group. Nobody else is in that group.
pub(super) const NAME: &str = "lcdfs";

#[derive(Clone, Copy, Debug)]
pub(super) struct Account {
    pub uid: Uid,
    pub gid: Gid,
}

impl Account {
    pub fn find() -> Result<Self> {
        let user = User::from_name(NAME).ok().flatten().ok_or(ServiceError::NoAccount)?;
        Ok(Self { uid: user.uid, gid: user.gid })
    }
}
