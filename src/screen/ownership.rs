//! Whose a page is. The files work out from this who may do what.

use super::quota::User;

#[derive(Clone, Copy, Debug)]
pub struct Ownership {
    /// Its maker, until `chown`.
    pub owner: User,
    /// `None` until `chown`, for the mount's.
    pub group: Option<u32>,
    /// `None` until `chmod`.
    pub folder_mode: Option<u16>,
}

/// What `chown` or `chmod` asks for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct AccessChange {
    pub owner: Option<User>,
    pub group: Option<u32>,
    pub mode: Option<u16>,
}

impl Ownership {
    pub(super) fn new(owner: User) -> Self {
        Self { owner, group: None, folder_mode: None }
    }

    pub(super) fn change(&mut self, change: AccessChange) {
        self.owner = change.owner.unwrap_or(self.owner);
        self.group = change.group.or(self.group);
        self.folder_mode = change.mode.map(|mode| mode & 0o777).or(self.folder_mode);
    }
}
