//! Why a request fails. `fuse` has the errno of each.

use crate::base::grid::Size;
use crate::pixels::decode::PictureError;
use crate::screen::Refusal;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Refused(#[from] Refusal),
    /// Never one that a mistake in the picture has caused, which is [`Refusal::Invalid`].
    #[error(transparent)]
    Picture(PictureError),
    #[error("your open and scratch files hold over 32 MiB of pictures; scale them down, or finish or remove some")]
    TooManyPictureBytes,
    #[error("only 8 KiB can be renamed onto at; write to it directly, or use screen")]
    TooManyPatches,
    #[error("there is no such file")]
    NotFound,
    #[error("{0}")]
    NotPermitted(&'static str),
    #[error("a {0} display has {rows}; if yours has more rows, give its --size", rows = row_names(*.0))]
    NoSuchRow(Size),
    #[error("it can only be read")]
    ReadOnly,
    #[error("there are 4,096 descriptors open already; close some")]
    TooManyOpen,
    #[error("it is not open")]
    NotOpen,
    #[error("the display has not answered in time; check its bus and its power")]
    Unreachable,
    #[error("lcdfs is ending; write again when it is back")]
    Ended,
}

impl From<PictureError> for Error {
    fn from(error: PictureError) -> Self {
        match error {
            PictureError::TooLarge | PictureError::NoDecoder(_) => Self::Picture(error),
            mistake => Refusal::Invalid(mistake.to_string()).into(),
        }
    }
}

fn row_names(size: Size) -> String {
    match size.rows {
        1 => "only line0".into(),
        2 => "line0 and line1".into(),
        rows => format!("line0 to line{}", rows - 1),
    }
}

pub type Result<T> = std::result::Result<T, Error>;
