//! Writes to `image`. A picture goes into a queue once it may be whole, and takes effect when it has been decoded.
//! The decoding is done elsewhere, without any lock, between [`Fs::start_decoding`] and [`Fs::finish_decoding`].

use std::sync::Arc;
use std::time::Instant;

use super::Fs;
use crate::files::collect::PictureWriting;
use crate::files::error::{Error, Result};
use crate::files::handle::{Handle, HandleId};
use crate::files::node::{Kind, Node};
use crate::files::order::WriteOrigin;
use crate::files::picture_queue::{Job, JobId};
use crate::files::writing::{Progress, Writing};
use crate::pixels::decode::{MAX_ENCODED, PictureError, begins_picture};
use crate::pixels::fitted::FittedPicture;
use crate::pixels::frame::{Frame, PixelGlass};
use crate::screen::quota::User;
use crate::screen::shared::State;
use crate::screen::{Edit, Refusal};

type Decoded = std::result::Result<Frame, PictureError>;

impl Fs {
    pub(super) fn collect_picture(&mut self, handle: &mut Handle, bytes: &[u8], offset: u64) -> Result<()> {
        if handle.starts_afresh(offset) {
            handle.writing.picture = PictureWriting::default();
        }
        let whole = handle.writing.picture.push(bytes, (!handle.opening.append).then_some(offset))?;
        self.check_picture_room(handle, whole.as_ref().map_or(0, Vec::len))?;
        // `echo > image` writes only white space, and empties it.
        if whole.is_some() || !handle.writing.picture.incoming.pending().is_empty() {
            handle.writing.progress = Progress::Collecting;
        }
        if let Some(bytes) = whole {
            self.pictures.add_or_replace(Job { origin: handle.origin(), writer: Some(handle.id), bytes: bytes.into() });
        }
        Ok(())
    }

    /// For `close` and `fsync`. Queues what the descriptor has collected, and returns the job that they must wait for.
    pub fn submit_picture(&mut self, id: HandleId, now: Instant) -> Result<Option<JobId>> {
        match self.handles.get(id) {
            Ok(handle) if handle.node.kind() == Kind::Image => {
                self.edit(now, |fs, state| fs.with_handle(id, state, |fs, handle, _| fs.submit_collected(handle)))
            }
            Ok(handle) if handle.node.kind() == Kind::Scratch && handle.opening.write => {
                Ok(self.submit_scratch(handle.origin()))
            }
            _ => Ok(None),
        }
    }

    fn submit_collected(&mut self, handle: &Handle) -> Result<Option<JobId>> {
        let PictureWriting { incoming, failure, .. } = &handle.writing.picture;
        if let Some(failure) = failure {
            return Err(failure.clone());
        }
        let Some(bytes) = incoming.file()? else { return Ok(self.awaited_picture(handle.id)) };
        self.check_running()?;
        Ok(Some(self.submit_once(Job { origin: handle.origin(), writer: Some(handle.id), bytes })))
    }

    /// A scratch file is decoded when it is closed, in case it is renamed onto `image`. The rename cannot wait for
    /// that, since the kernel locks the folder meanwhile, and with it others' `echo > line0`.
    fn submit_scratch(&mut self, origin: WriteOrigin) -> Option<JobId> {
        self.glass?;
        let file =
            self.scratch.get(origin.node).filter(|file| file.decoded.is_none() && begins_picture(&file.bytes))?;
        Some(self.submit_once(Job { origin, writer: None, bytes: file.bytes.clone() }))
    }

    fn submit_once(&mut self, job: Job) -> JobId {
        let queued = self.pictures.find(|other| Arc::ptr_eq(&other.bytes, &job.bytes));
        queued.unwrap_or_else(|| self.pictures.add(job))
    }

    /// The newest picture from this descriptor that has yet to take effect.
    pub fn awaited_picture(&self, id: HandleId) -> Option<JobId> {
        self.pictures.find(|job| job.writer == Some(id))
    }

    pub fn has_pictures_to_decode(&self) -> bool {
        self.pictures.has_waiting()
    }

    /// The file of the next picture, and what it is to be fitted to.
    pub fn start_decoding(&mut self) -> Option<(Arc<Vec<u8>>, PixelGlass)> {
        self.pictures.start_next().zip(self.glass)
    }

    /// Returns the answer for those who wait for the picture.
    pub fn finish_decoding(&mut self, decoded: Decoded, now: Instant) -> Option<(JobId, Result<()>)> {
        let (id, job) = self.pictures.take_running()?;
        let picture = decoded.map(|frame| Arc::new(FittedPicture::new(frame))).map_err(Error::from);
        if job.origin.node.kind() == Kind::Scratch {
            self.keep_with_scratch(&job, picture);
            return Some((id, Ok(())));
        }
        let outcome = self.edit(now, |fs, state| {
            let shown = picture.and_then(|picture| fs.show_picture(picture, job.origin, state, now));
            shown.map_err(|error| fs.refuse(state, job.origin.node, error))
        });
        self.tell_writer(&job, &outcome);
        Some((id, outcome))
    }

    fn show_picture(
        &mut self,
        picture: Arc<FittedPicture>,
        origin: WriteOrigin,
        state: &mut State,
        now: Instant,
    ) -> Result<()> {
        self.check_running()?;
        self.tree(&state.screen).check_exists(origin.node)?;
        self.room(&state.screen).check_for_picture(origin.node.page())?;
        self.apply(vec![Edit::Picture(origin.node.page(), Some(picture))], origin, state, now)
    }

    /// After a failure the writer keeps its bytes, since the rest of them may be yet to come.
    fn tell_writer(&mut self, job: &Job, outcome: &Result<()>) {
        let Some(mut handle) = job.writer.and_then(|id| self.handles.take(id).ok()) else { return };
        let picture = &mut handle.writing.picture;
        let is_its_last_write = match picture.incoming.file() {
            Ok(Some(bytes)) => Arc::ptr_eq(&bytes, &job.bytes),
            _ => picture.incoming.pending().is_empty() && handle.writing.sequence == job.origin.sequence,
        };
        match outcome {
            _ if !is_its_last_write => {}
            Ok(()) => *picture = PictureWriting::default(),
            Err(error) => picture.failure = Some(error.clone()),
        }
        self.handles.put(handle);
    }

    fn keep_with_scratch(&mut self, job: &Job, picture: Result<Arc<FittedPicture>>) {
        let Some(file) = self.scratch.get(job.origin.node) else { return };
        let has_room = self.picture_bytes(file.maker, None) <= MAX_ENCODED;
        if let Ok(file) = self.scratch.get_mut(job.origin.node)
            && has_room
            && Arc::ptr_eq(&file.bytes, &job.bytes)
        {
            file.decoded = Some(picture);
        }
    }

    /// Renames `scratch` onto the `image` of `origin`. If it has not been decoded, it takes effect a little later.
    pub(super) fn save_picture(
        &mut self,
        scratch: Node,
        writers: &[HandleId],
        origin: WriteOrigin,
        state: &mut State,
        now: Instant,
    ) -> Result<()> {
        let file = self.scratch.get(scratch).ok_or(Refusal::Gone)?;
        let bytes = file.bytes.clone();
        let is_empty = bytes.trim_ascii_start().is_empty();
        let mut unshown = PictureWriting::default();
        match file.decoded.clone() {
            Some(Ok(picture)) => self.show_picture(picture, origin, state, now)?,
            Some(Err(error)) if writers.is_empty() => return Err(error),
            _ if is_empty && writers.is_empty() => self.empty(origin, state, now)?,
            _ => {
                let whole = unshown.push(&bytes, Some(0))?.map(Arc::new);
                let rest = if writers.is_empty() { unshown.incoming.file()? } else { None };
                if let Some(bytes) = rest.or(whole) {
                    self.pictures.add(Job { origin, writer: writers.first().copied(), bytes });
                }
            }
        }
        for &id in writers {
            let mut handle = self.handles.take(id)?;
            handle
                .redirect(origin.node, Writing { picture: unshown.clone(), ..Writing::new(is_empty, origin.sequence) });
            self.handles.put(handle);
        }
        Ok(())
    }

    /// Fails if `handle`, which has been taken out, and `more` bytes take its user past the limit for pictures.
    pub(super) fn check_picture_room(&self, handle: &Handle, more: usize) -> Result<()> {
        let needed = handle.picture_bytes() + more;
        if self.picture_bytes(handle.user, Some(handle.id)) + needed > MAX_ENCODED {
            return Err(Error::TooManyPictureBytes);
        }
        Ok(())
    }

    /// What is kept for `user` of pictures that are on their way, apart from one that `writer` is about to replace.
    pub(super) fn picture_bytes(&self, user: User, writer: Option<HandleId>) -> usize {
        let scratch = self.scratch.all().filter(|(_, file)| file.maker == user);
        let in_scratch: usize = scratch.map(|(_, file)| file.picture_bytes()).sum();
        self.handles.picture_bytes(user) + self.pictures.bytes_of(user, writer) + in_scratch
    }
}
