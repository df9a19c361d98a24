//! Tells the sources of epoll's events apart.

use super::ids::ClientId;

/// What has woken the loop.
#[derive(Clone, Copy)]
pub enum Token {
    Stop,
    Listener,
    Showing,
    Keys,
    Client(ClientId),
}

impl From<Token> for u64 {
    fn from(token: Token) -> Self {
        match token {
            Token::Stop => 0,
            Token::Listener => 1,
            Token::Showing => 2,
            Token::Keys => 3,
            Token::Client(ClientId(id)) => id + 4,
        }
    }
}

impl From<u64> for Token {
    fn from(data: u64) -> Self {
        match data {
            0 => Self::Stop,
            1 => Self::Listener,
            2 => Self::Showing,
            3 => Self::Keys,
            _ => Self::Client(ClientId(data - 4)),
        }
    }
}
