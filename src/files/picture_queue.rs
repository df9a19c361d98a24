//! The pictures that wait to be decoded. One is decoded at a time, and users take turns.

use std::collections::VecDeque;
use std::sync::Arc;

use super::handle::HandleId;
use super::order::WriteOrigin;
use crate::screen::quota::User;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct JobId(u64);

pub(super) struct Job {
    /// Its file is a page's `image`, or a scratch file that may be renamed onto one.
    pub origin: WriteOrigin,
    /// The descriptor that it was written to, if it may still be open.
    pub writer: Option<HandleId>,
    pub bytes: Arc<Vec<u8>>,
}

#[derive(Default)]
pub(super) struct PictureQueue {
    running: Option<(JobId, Job)>,
    waiting: VecDeque<(JobId, Job)>,
    last_user: Option<User>,
    last_id: u64,
}

impl PictureQueue {
    pub fn add(&mut self, job: Job) -> JobId {
        self.last_id += 1;
        self.waiting.push_back((JobId(self.last_id), job));
        JobId(self.last_id)
    }

    /// For a picture of a stream. It takes the place, and the id, of one from the same writer that still waits.
    pub fn add_or_replace(&mut self, job: Job) {
        match self.waiting.iter_mut().rfind(|(_, waiting)| job.writer.is_some() && waiting.writer == job.writer) {
            Some((_, waiting)) => *waiting = job,
            None => _ = self.add(job),
        }
    }

    /// The newest job that has not finished, of those that match.
    pub fn find(&self, matches: impl Fn(&Job) -> bool) -> Option<JobId> {
        self.running.iter().chain(&self.waiting).rfind(|(_, job)| matches(job)).map(|(id, _)| *id)
    }

    pub fn has_waiting(&self) -> bool {
        !self.waiting.is_empty()
    }

    /// Takes the oldest job of the next user, in the order of their numbers. Returns its bytes.
    pub fn start_next(&mut self) -> Option<Arc<Vec<u8>>> {
        let turn = |user: User| (Some(user) <= self.last_user, user);
        let index = (0..self.waiting.len()).min_by_key(|&index| turn(self.waiting[index].1.origin.user))?;
        let (_, job) = self.running.insert(self.waiting.remove(index)?);
        self.last_user = Some(job.origin.user);
        Some(job.bytes.clone())
    }

    pub fn take_running(&mut self) -> Option<(JobId, Job)> {
        self.running.take()
    }

    /// The bytes that are kept for `user` here and nowhere else, apart from those that `writer` is about to replace.
    pub fn bytes_of(&self, user: User, writer: Option<HandleId>) -> usize {
        let jobs = self.waiting.iter().map(|(_, job)| job).filter(|job| job.origin.user == user);
        let mut jobs: Vec<&Job> = jobs.filter(|job| Arc::strong_count(&job.bytes) == 1).collect();
        if let Some(replaced) = jobs.iter().rposition(|job| writer.is_some() && job.writer == writer) {
            jobs.remove(replaced);
        }
        jobs.iter().map(|job| job.bytes.len()).sum()
    }
}
