//! A FUSE file that does nothing, as the least that a write can cost.

use std::path::Path;
use std::time::{Duration, SystemTime};

use fuser::{
    BackgroundSession, Config, FileAttr, FileHandle, FileType, Filesystem, FopenFlags, INodeNo, LockOwner, OpenFlags,
    ReplyAttr, ReplyOpen, ReplyWrite, Request, WriteFlags,
};

struct Nothing;

/// Mounts it over the file at `path`.
pub fn mount(path: &Path) -> BackgroundSession {
    fuser::spawn_mount(Nothing, path, &Config::default()).unwrap()
}

impl Filesystem for Nothing {
    fn getattr(&self, _: &Request, ino: INodeNo, _: Option<FileHandle>, reply: ReplyAttr) {
        let (time, kind) = (SystemTime::UNIX_EPOCH, FileType::RegularFile);
        #[rustfmt::skip]
        reply.attr(&Duration::from_secs(3600), &FileAttr {
            ino, size: 0, blocks: 0, atime: time, mtime: time, ctime: time, crtime: time, kind, perm: 0o666, nlink: 1,
            uid: 0, gid: 0, rdev: 0, blksize: 4096, flags: 0,
        });
    }

    fn open(&self, _: &Request, _: INodeNo, _: OpenFlags, _: bool, reply: ReplyOpen) {
        reply.opened(FileHandle(0), FopenFlags::FOPEN_DIRECT_IO);
    }

    #[rustfmt::skip]
    fn write(
        &self, _: &Request, _: INodeNo, _: FileHandle, _: u64, bytes: &[u8], _: WriteFlags, _: OpenFlags,
        _: Option<LockOwner>, reply: ReplyWrite,
    ) {
        reply.written(bytes.len() as u32);
    }
}
