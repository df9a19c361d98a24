//! The numbers by which the server knows its clients and their pages.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ClientId(pub u64);

/// No id is used twice, whatever a client calls its screens.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum PageId {
    Menu,
    Screen(ClientId, u64),
}

impl PageId {
    pub fn client(self) -> Option<ClientId> {
        match self {
            Self::Menu => None,
            Self::Screen(client, _) => Some(client),
        }
    }
}
