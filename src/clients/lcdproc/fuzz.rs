//! What the fuzzer and the property tests do with a client's bytes. It is in no ordinary build.

use std::time::{Duration, Instant};

use super::commands::Session;
use super::lines::LineSplitter;
use super::model::{Content, Model};
use super::options::ServerOptions;
use crate::base::grid::Size;
use crate::clients::common::{A00Ruler, Piece};

/// However `bytes` are split, the replies are the same, and every screen fits the display. A line that is the name of
/// a key also presses it.
pub fn talk(bytes: &[u8], piece: usize, size: Size) {
    assert_eq!(replies(bytes, usize::MAX, size), replies(bytes, piece, size));
}

fn replies(bytes: &[u8], piece: usize, size: Size) -> Vec<u8> {
    let (mut model, mut lines, mut now) =
        (Model::new(size, ServerOptions::default()), LineSplitter::default(), Instant::now());
    let client = model.connect();
    for line in bytes.chunks(piece).flat_map(|chunk| lines.push(chunk)) {
        let key = line.as_ref().ok().and_then(|line| str::from_utf8(line).ok()?.parse().ok());
        if let Some(key) = key {
            model.press(&key, now);
        }
        if model.run_line(client, line, now) == Session::Closed {
            break;
        }
        now += Duration::from_millis(333);
        for page in model.take_changed(now) {
            let Some(wanted) = model.draw(page, now, &mut A00Ruler) else { continue };
            let fits = |Piece { at, text }: &Piece| at.row < size.rows && at.col + text.chars().count() <= size.cols;
            match &wanted.content {
                Content::Rows(view) => assert!(view.rows.len() <= size.rows, "{wanted:?}"),
                Content::Pieces(pieces) => assert!(pieces.iter().all(fits), "{wanted:?}"),
            }
            model.set_showing(Some(page), now);
        }
    }
    model.disconnect(client)
}
