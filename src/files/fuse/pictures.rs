//! The two threads that do slow work on pictures: one encodes PNGs for readers, and one has what is written to `image`
//! decoded. Each exists only while there is such work, and does it without the lock.

use std::sync::Arc;
use std::thread::{self, Thread};
use std::time::{Duration, Instant};

use super::{Files, Inner};
use crate::decoder::Decoder;
use crate::files::{Fs, JobId, Node, PngJob, Result};
use crate::pixels::decode::PictureError;
use crate::pixels::fitted::FittedPicture;
use crate::pixels::frame::Frame;
use crate::screen::quota::User;

/// The decoder's thread and process end after this long without a picture.
const DECODER_IDLE: Duration = Duration::from_secs(5);

/// Answers a request for the size or the content of a file.
type ReadAnswer = Box<dyn FnOnce(&mut Fs) + Send>;
/// Answers a request, given how its picture has fared.
type WriteAnswer = Box<dyn FnOnce(&mut Inner, Result<()>) + Send>;

#[derive(Default)]
pub(super) struct PictureWork {
    awaiting_png: Vec<(Node, User, ReadAnswer)>,
    has_encoder: bool,
    awaiting_decoder: Vec<(JobId, WriteAnswer)>,
    decoder: Option<Thread>,
}

/// What to encode in one go, and who is waiting for it.
#[derive(Default)]
struct PngBatch {
    screen: Option<PngJob>,
    pictures: Vec<Arc<FittedPicture>>,
    answers: Vec<ReadAnswer>,
}

impl Files {
    /// Runs `answer` once what `node` reads as for `user` is known: at once, unless a PNG has to be encoded first.
    pub(super) fn when_known(&self, node: Node, user: User, answer: impl FnOnce(&mut Fs) + Send + 'static) {
        let mut inner = self.lock();
        if inner.fs.png_job(node, user, Instant::now()).is_none() && inner.fs.unencoded_picture(node).is_none() {
            return answer(&mut inner.fs);
        }
        inner.pictures.awaiting_png.push((node, user, Box::new(answer)));
        if std::mem::replace(&mut inner.pictures.has_encoder, true) {
            return;
        }
        drop(inner);
        let files = self.clone();
        if thread::Builder::new().name("png".into()).spawn(move || files.encode_pngs()).is_err() {
            self.encode_pngs();
        }
    }

    /// Returns when nobody is waiting.
    fn encode_pngs(&self) {
        loop {
            let Some(PngBatch { screen, pictures, answers }) = self.lock().next_png_batch() else { return };
            for picture in pictures {
                picture.png();
            }
            let png = screen.map(PngJob::encode);
            let fs = &mut self.lock().fs;
            if let Some(png) = png {
                fs.keep_png(png);
            }
            for answer in answers {
                answer(fs);
            }
        }
    }

    /// Runs `answer` once the picture of `job` has taken effect or failed: at once, if there is none.
    pub(super) fn when_decoded(
        &self,
        inner: &mut Inner,
        job: Result<Option<JobId>>,
        answer: impl FnOnce(&mut Inner, Result<()>) + Send + 'static,
    ) {
        match job {
            Ok(Some(job)) => inner.pictures.awaiting_decoder.push((job, Box::new(answer))),
            outcome => answer(inner, outcome.map(drop)),
        }
        self.wake_decoder(inner);
    }

    /// Call it after anything that may have queued a picture.
    pub(super) fn wake_decoder(&self, inner: &mut Inner) {
        if !inner.fs.has_pictures_to_decode() {
            return;
        }
        if let Some(thread) = &inner.pictures.decoder {
            return thread.unpark();
        }
        let files = self.clone();
        match thread::Builder::new().name("pictures".into()).spawn(move || files.decode_pictures()) {
            Ok(spawned) => inner.pictures.decoder = Some(spawned.thread().clone()),
            Err(error) => {
                while inner.fs.start_decoding().is_some() {
                    inner.finish_decoding(Err(PictureError::NoDecoder(format!("could not be started ({error})"))));
                }
            }
        }
    }

    /// Returns when it has been idle for a while.
    fn decode_pictures(&self) {
        let mut decoder = Decoder::default();
        let mut idle_since = Instant::now();
        loop {
            let mut inner = self.lock();
            if let Some((file, glass)) = inner.fs.start_decoding() {
                drop(inner);
                let outcome = decoder.decode(&file, glass);
                self.lock().finish_decoding(outcome);
                idle_since = Instant::now();
            } else if let Some(time_left) = DECODER_IDLE.checked_sub(idle_since.elapsed()) {
                drop(inner);
                thread::park_timeout(time_left);
            } else {
                inner.pictures.decoder = None;
                return;
            }
        }
    }
}

impl Inner {
    /// It has one `screen.png`, for all who may see as much as the first that waits. The others wait for the next.
    fn next_png_batch(&mut self) -> Option<PngBatch> {
        if self.pictures.awaiting_png.is_empty() {
            self.pictures.has_encoder = false;
            return None;
        }
        let mut batch = PngBatch::default();
        for (node, user, answer) in std::mem::take(&mut self.pictures.awaiting_png) {
            if let Some(job) = self.fs.png_job(node, user, Instant::now()) {
                let sight = job.sight();
                if batch.screen.get_or_insert(job).sight() == sight {
                    batch.answers.push(answer);
                } else {
                    self.pictures.awaiting_png.push((node, user, answer));
                }
            } else if let Some(picture) = self.fs.unencoded_picture(node) {
                batch.pictures.push(picture);
                batch.answers.push(answer);
            } else {
                answer(&mut self.fs);
            }
        }
        Some(batch)
    }

    fn finish_decoding(&mut self, decoded: std::result::Result<Frame, PictureError>) {
        let Some((job, outcome)) = self.fs.finish_decoding(decoded, Instant::now()) else { return };
        let answers: Vec<_> = self.pictures.awaiting_decoder.extract_if(.., |(awaited, _)| *awaited == job).collect();
        for (_, answer) in answers {
            answer(self, outcome.clone());
        }
    }
}
