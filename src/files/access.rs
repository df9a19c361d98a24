//! Who may do what. The kernel enforces the owners and modes that are worked out here, but only at `open`, and it
//! knows nothing of what a file's content gives away.

use super::error::{Error, Result};
use super::node::{Node, Rights};
use super::tree::Tree;
use crate::screen::quota::User;
use crate::screen::{Page, Screen};

const READ: u16 = 0o444;
const WRITE: u16 = 0o222;
const GROUP_READS: u16 = 0o040;
const OTHERS_READ: u16 = 0o004;
const USUAL_FOLDER: u16 = 0o755;

/// The owner, group and mode of a file. The methods are for the mount's, from which all others follow.
#[derive(Clone, Copy, Debug)]
pub struct Access {
    pub uid: u32,
    pub gid: u32,
    pub mode: u16,
}

/// How much of the glass a reader is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sight {
    /// Private pages are blank.
    Public,
    /// A private page of this owner is showing, and the reader may see it.
    Private(User),
}

impl Access {
    pub(super) fn of(self, node: Node, tree: Tree) -> Result<Self> {
        tree.name(node).ok_or(Error::NotFound)?;
        if let Some(file) = tree.scratch_file(node) {
            return Ok(Self { uid: file.maker.0, mode: file.mode, ..self });
        }
        if let Some(page) = tree.named_page(node) {
            return Ok(self.in_page(page, node.rights()));
        }
        let mode = match node.rights() {
            Rights::Make => 0o755 | self.mode & WRITE,
            Rights::Scratch => 0o555 | self.mode & WRITE,
            Rights::ReadWrite | Rights::OwnerWrites => self.mode,
            Rights::Private => read_for_writers(self.mode) | self.mode & WRITE,
            Rights::Read => self.mode & READ,
        };
        Ok(Self { mode, ..self })
    }

    fn in_page(self, page: &Page, rights: Rights) -> Self {
        let folder = page.ownership.folder_mode.unwrap_or(USUAL_FOLDER);
        // The folder's usual 0755 does not open the files to those who may not read the mount.
        let readers = folder & (0o400 | self.mode & READ | read_for_writers(folder));
        let mode = match rights {
            // `chmod -R 664` must leave the folder open to those whom it names.
            Rights::Make | Rights::Scratch => folder | (folder & READ) >> 2,
            Rights::ReadWrite => readers | folder & WRITE,
            Rights::OwnerWrites => readers | folder & 0o200,
            Rights::Private => 0o600,
            Rights::Read => readers,
        };
        Self { uid: page.ownership.owner.0, gid: page.ownership.group.unwrap_or(self.gid), mode }
    }

    /// Whether someone who may read the mount may be shut out of `page`.
    pub(super) fn is_private(self, page: &Page) -> bool {
        let folder = page.ownership.folder_mode.unwrap_or(USUAL_FOLDER);
        let readers_are_its_group =
            self.mode & OTHERS_READ == 0 && page.ownership.group.is_none_or(|group| group == self.gid);
        let needed = if readers_are_its_group { GROUP_READS } else { GROUP_READS | OTHERS_READ };
        folder & needed != needed
    }

    /// Whether `node` belongs to a private page.
    pub(super) fn hides(self, node: Node, tree: Tree) -> bool {
        tree.named_page(node).is_some_and(|page| self.is_private(page))
    }

    pub(super) fn may_see(self, page: &Page, user: User) -> bool {
        !self.is_private(page) || self.allows(Sight::Private(page.ownership.owner), user)
    }

    pub(super) fn is_owner_or_root(self, user: User) -> bool {
        user == User::ROOT || user == User(self.uid)
    }

    pub(super) fn sight(self, user: User, screen: &Screen) -> Sight {
        match self.private_page_showing(screen) {
            Some(page) if self.may_see(page, user) => Sight::Private(page.ownership.owner),
            _ => Sight::Public,
        }
    }

    pub(super) fn allows(self, sight: Sight, user: User) -> bool {
        sight == Sight::Public || sight == Sight::Private(user) || self.is_owner_or_root(user)
    }

    /// Whether the mirrors of the glass are blank for `user`.
    pub(super) fn hides_glass_from(self, user: User, screen: &Screen) -> bool {
        self.private_page_showing(screen).is_some_and(|page| !self.may_see(page, user))
    }

    fn private_page_showing(self, screen: &Screen) -> Option<&Page> {
        screen.page(screen.showing_page()?).filter(|page| self.is_private(page))
    }

    /// A descriptor may be older than the mode that now shuts out all but the page's owner.
    pub(super) fn check_still_readable(self, node: Node, user: User, tree: Tree) -> Result<()> {
        let is_closed =
            |page: &Page| page.ownership.folder_mode.is_some_and(|mode| mode & (GROUP_READS | OTHERS_READ) == 0);
        match tree.named_page(node) {
            Some(page) if is_closed(page) && !self.may_see(page, user) => {
                Err(Error::NotPermitted("it belongs to another user's private page"))
            }
            _ => Ok(()),
        }
    }
}

/// The read bits of those who may write.
fn read_for_writers(mode: u16) -> u16 {
    (mode & WRITE) << 1
}
