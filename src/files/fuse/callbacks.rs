//! Translates the kernel's requests into calls on [`crate::files::Fs`].

use std::ffi::OsStr;
use std::io;
use std::path::Path;
use std::time::{Duration, Instant, SystemTime};

use fuser::{
    BsdFileFlags, Errno, FileAttr, FileHandle, FileType, Filesystem, FopenFlags, Generation, INodeNo, InitFlags,
    KernelConfig, LockOwner, OpenFlags, Owner, PollEvents, PollFlags, PollNotifier, RenameFlags, ReplyAttr,
    ReplyCreate, ReplyData, ReplyDirectory, ReplyEmpty, ReplyEntry, ReplyOpen, ReplyPoll, ReplyStatfs, ReplyWrite,
    Request, RequestId, TimeOrNow, WriteFlags,
};

use super::{BlockedRead, Files, Inner, SyncReply, errno};
use crate::files::{Attributes, Creation, Error, Fs, HandleId, Node, Opening, Place, Result, WRITE_PIECE};
use crate::screen::AccessChange;
use crate::screen::quota::User;

const FOR_EVER: Duration = Duration::from_secs(365 * 24 * 3600);
const BLOCK: u32 = 512;

/// Gives the value of a result, or answers with its errno and returns.
macro_rules! or_reply {
    ($reply:ident, $result:expr) => {
        match $result {
            Ok(value) => value,
            Err(error) => return $reply.error(errno(&error)),
        }
    };
}

fn node(inode: INodeNo) -> Result<Node> {
    Node::from_inode(inode.0).ok_or(Error::NotFound)
}

fn place(parent: INodeNo, name: &OsStr) -> Result<Place<'_>> {
    Ok((node(parent)?, name))
}

/// A request has no user only on an id-mapped mount, where it gets the rights of nobody.
fn user(request: &Request) -> User {
    request.uid().map_or(User::UNKNOWN, User)
}

fn opening(flags: i32) -> Opening {
    let has = |flag: i32| flags & flag != 0;
    Opening {
        read: flags & libc::O_ACCMODE != libc::O_WRONLY,
        write: flags & libc::O_ACCMODE != libc::O_RDONLY,
        append: has(libc::O_APPEND),
        truncate: has(libc::O_TRUNC),
        no_follow: has(libc::O_NOFOLLOW),
    }
}

fn file_type(node: Node) -> FileType {
    if node.is_folder() { FileType::Directory } else { FileType::RegularFile }
}

/// Sizes change behind the kernel's back, so only the attributes of fixed folders may be cached.
fn attribute_life(node: Node) -> Duration {
    if node.is_folder() && node.is_permanent() { FOR_EVER } else { Duration::ZERO }
}

fn file_attr(&Attributes { node, size, access, modified, .. }: &Attributes) -> FileAttr {
    FileAttr {
        ino: INodeNo(node.inode()),
        size,
        // With no blocks, cp and tar would take a file for one hole.
        blocks: size.div_ceil(BLOCK.into()),
        atime: modified,
        mtime: modified,
        ctime: modified,
        crtime: modified,
        kind: file_type(node),
        perm: access.mode,
        // For a folder, 1 tells find that its subfolders are not counted.
        nlink: 1,
        uid: access.uid,
        gid: access.gid,
        rdev: 0,
        blksize: WRITE_PIECE as u32,
        flags: 0,
    }
}

fn answer_entry(fs: &mut Fs, node: Node, user: User, reply: ReplyEntry) {
    let attributes = or_reply!(reply, fs.attributes(node, user, Instant::now()));
    let name_life = if attributes.has_lasting_name { FOR_EVER } else { Duration::ZERO };
    reply.entry_with_ttls(&attribute_life(node), &name_life, &file_attr(&attributes), Generation(0));
}

fn answer_attr(fs: &mut Fs, node: Node, user: User, reply: ReplyAttr) {
    let attributes = or_reply!(reply, fs.attributes(node, user, Instant::now()));
    reply.attr(&attribute_life(node), &file_attr(&attributes));
}

impl Inner {
    fn read_keys(&mut self, read: BlockedRead, may_wait: bool) {
        match self.fs.read_keys(read.handle, read.size, Instant::now()) {
            Some(bytes) => read.reply.data(&bytes),
            None if may_wait => self.awaiting_key.push(read),
            None => read.reply.error(Errno::EAGAIN),
        }
    }

    /// `decoded` is how the descriptor's picture has fared, if it has one.
    fn sync(&mut self, handle: FileHandle, decoded: Result<()>, reply: SyncReply) {
        match decoded.and_then(|()| self.fs.sync(HandleId(handle.0), Instant::now())) {
            Ok(ticket) => self.awaiting_frame.push((ticket, reply)),
            Err(error) => reply.answer(Err(error)),
        }
    }
}

impl Files {
    fn refuse_to_make(&self, parent: INodeNo, name: &OsStr, reply: ReplyEntry) {
        let place = or_reply!(reply, place(parent, name));
        reply.error(errno(&self.lock().fs.refuse_to_make(place, Instant::now())));
    }
}

impl Filesystem for Files {
    fn init(&mut self, _request: &Request, config: &mut KernelConfig) -> io::Result<()> {
        // Without this, `>` arrives as a truncation that belongs to no descriptor.
        config.add_capabilities(InitFlags::FUSE_ATOMIC_O_TRUNC).map_err(|_| io::Error::other("no atomic O_TRUNC"))?;
        // Only as much of fuser's 16 MiB buffer as a write can fill is ever resident.
        config.set_max_write(WRITE_PIECE as u32).map_err(|_| io::Error::other("cannot limit the size of writes"))?;
        // Releases beyond this many wait in a queue of their own, where later requests overtake them.
        config.set_max_background(u16::MAX).map_err(|_| io::Error::other("cannot keep releases in order"))?;
        Ok(())
    }

    /// Without this, not even SIGKILL would end a reader of `keys`. Other requests are answered within two seconds,
    /// or once their picture has been decoded.
    fn interrupt(&self, _request: &Request, interrupted: RequestId) -> std::result::Result<(), Errno> {
        let blocked = &mut self.lock().awaiting_key;
        if let Some(index) = blocked.iter().position(|read| read.request == interrupted) {
            blocked.remove(index).reply.error(Errno::EINTR);
        }
        Ok(())
    }

    fn lookup(&self, request: &Request, parent: INodeNo, name: &OsStr, reply: ReplyEntry) {
        let node = or_reply!(reply, node(parent).and_then(|parent| self.lock().fs.lookup(parent, name)));
        let user = user(request);
        self.when_known(node, user, move |fs| answer_entry(fs, node, user, reply));
    }

    fn getattr(&self, request: &Request, inode: INodeNo, _handle: Option<FileHandle>, reply: ReplyAttr) {
        let node = or_reply!(reply, node(inode));
        let user = user(request);
        self.when_known(node, user, move |fs| answer_attr(fs, node, user, reply));
    }

    fn setattr(
        &self,
        request: &Request,
        inode: INodeNo,
        mode: Option<u32>,
        uid: Option<u32>,
        gid: Option<u32>,
        size: Option<u64>,
        _atime: Option<TimeOrNow>,
        _mtime: Option<TimeOrNow>,
        _ctime: Option<SystemTime>,
        handle: Option<FileHandle>,
        _crtime: Option<SystemTime>,
        _chgtime: Option<SystemTime>,
        _bkuptime: Option<SystemTime>,
        _flags: Option<BsdFileFlags>,
        _kill_suid_gid: bool,
        reply: ReplyAttr,
    ) {
        let node = or_reply!(reply, node(inode));
        let change = AccessChange { owner: uid.map(User), group: gid, mode: mode.map(|mode| mode as u16) };
        or_reply!(reply, self.lock().fs.change_access(node, change, Instant::now()));
        if let Some(size) = size {
            let id = handle.map(|handle| HandleId(handle.0));
            let mut inner = self.lock();
            or_reply!(reply, inner.fs.truncate(node, id, size, user(request), Instant::now()));
            self.wake_decoder(&mut inner);
        }
        let user = user(request);
        self.when_known(node, user, move |fs| answer_attr(fs, node, user, reply));
    }

    fn mknod(&self, _: &Request, parent: INodeNo, name: &OsStr, _: u32, _: u32, _: u32, _: Owner, reply: ReplyEntry) {
        self.refuse_to_make(parent, name, reply);
    }

    fn symlink(&self, _: &Request, parent: INodeNo, name: &OsStr, _: &Path, _: Owner, reply: ReplyEntry) {
        self.refuse_to_make(parent, name, reply);
    }

    fn link(&self, _: &Request, _: INodeNo, parent: INodeNo, name: &OsStr, reply: ReplyEntry) {
        self.refuse_to_make(parent, name, reply);
    }

    fn mkdir(&self, request: &Request, parent: INodeNo, name: &OsStr, mode: u32, _: u32, _: Owner, reply: ReplyEntry) {
        let fs = &mut self.lock().fs;
        let page =
            place(parent, name).and_then(|place| fs.make_folder(place, mode as u16, user(request), Instant::now()));
        let page = or_reply!(reply, page);
        answer_entry(fs, page, user(request), reply);
    }

    fn unlink(&self, request: &Request, parent: INodeNo, name: &OsStr, reply: ReplyEmpty) {
        let place = or_reply!(reply, place(parent, name));
        or_reply!(reply, self.lock().fs.remove(place, user(request), Instant::now()));
        reply.ok();
    }

    fn rmdir(&self, request: &Request, parent: INodeNo, name: &OsStr, reply: ReplyEmpty) {
        self.unlink(request, parent, name, reply);
    }

    fn rename(
        &self,
        request: &Request,
        parent: INodeNo,
        name: &OsStr,
        new_parent: INodeNo,
        new_name: &OsStr,
        flags: RenameFlags,
        _owner: Option<Owner>,
        reply: ReplyEmpty,
    ) {
        let from = or_reply!(reply, place(parent, name));
        let to = or_reply!(reply, place(new_parent, new_name));
        // The kernel sees to RENAME_NOREPLACE itself.
        if !flags.difference(RenameFlags::RENAME_NOREPLACE).is_empty() {
            return reply.error(errno(&self.lock().fs.refuse_exchange(from, Instant::now())));
        }
        let mut inner = self.lock();
        or_reply!(reply, inner.fs.rename(from, to, user(request), Instant::now()));
        self.wake_decoder(&mut inner);
        reply.ok();
    }

    fn open(&self, request: &Request, inode: INodeNo, flags: OpenFlags, _kill_suid_gid: bool, reply: ReplyOpen) {
        let node = or_reply!(reply, node(inode));
        let id = or_reply!(reply, self.lock().fs.open(node, opening(flags.0), user(request), Instant::now()));
        reply.opened(FileHandle(id.0), FopenFlags::FOPEN_DIRECT_IO);
    }

    fn create(
        &self,
        request: &Request,
        parent: INodeNo,
        name: &OsStr,
        mode: u32,
        _umask: u32,
        flags: i32,
        _kill_suid_gid: bool,
        _owner: Owner,
        reply: ReplyCreate,
    ) {
        let (fs, now) = (&mut self.lock().fs, Instant::now());
        let creation = Creation {
            exclusive: flags & libc::O_EXCL != 0,
            no_follow: opening(flags).no_follow,
            mode: mode as u16 & 0o777,
        };
        let place = or_reply!(reply, place(parent, name));
        let node = or_reply!(reply, fs.create(place, creation, user(request), now));
        let attr = file_attr(&or_reply!(reply, fs.attributes(node, user(request), now)));
        let id = or_reply!(reply, fs.open(node, opening(flags), user(request), now));
        reply.created(&Duration::ZERO, &attr, Generation(0), FileHandle(id.0), FopenFlags::FOPEN_DIRECT_IO);
    }

    fn read(
        &self,
        request: &Request,
        inode: INodeNo,
        handle: FileHandle,
        offset: u64,
        size: u32,
        flags: OpenFlags,
        lock_owner: Option<LockOwner>,
        reply: ReplyData,
    ) {
        let node = or_reply!(reply, node(inode));
        if node.is_stream() {
            let read =
                BlockedRead { request: request.request_id(), handle: HandleId(handle.0), size: size as usize, reply };
            return self.lock().read_keys(read, flags.0 & libc::O_NONBLOCK == 0);
        }
        let id = HandleId(handle.0);
        // Only direct reads carry a lock owner. The others fill the page cache, for `mmap` or on some kernels `splice`.
        let reader = if lock_owner.is_some() { Fs::opener } else { Fs::reader_for_cache };
        let user = or_reply!(reply, reader(&self.lock().fs, id));
        self.when_known(node, user, move |fs| {
            let bytes = or_reply!(reply, fs.read_as(user, id, offset, size as usize, Instant::now()));
            reply.data(&bytes);
        });
    }

    fn write(
        &self,
        _request: &Request,
        _inode: INodeNo,
        handle: FileHandle,
        offset: u64,
        bytes: &[u8],
        _write_flags: WriteFlags,
        flags: OpenFlags,
        _lock_owner: Option<LockOwner>,
        reply: ReplyWrite,
    ) {
        let mut inner = self.lock();
        let outcome = inner.fs.write(HandleId(handle.0), offset, bytes, Instant::now());
        let reply = SyncReply::Write(reply, bytes.len() as u32);
        // For direct I/O the kernel sends no fsync of its own. O_SYNC includes the bit of O_DSYNC.
        if outcome.is_ok() && flags.0 & libc::O_DSYNC != 0 {
            let job = inner.fs.awaited_picture(HandleId(handle.0));
            self.when_decoded(&mut inner, Ok(job), move |inner, decoded| inner.sync(handle, decoded, reply));
        } else {
            self.wake_decoder(&mut inner);
            drop(inner);
            reply.answer(outcome);
        }
    }

    fn flush(&self, _request: &Request, _inode: INodeNo, handle: FileHandle, _owner: LockOwner, reply: ReplyEmpty) {
        let (mut inner, id) = (self.lock(), HandleId(handle.0));
        inner.fs.close(id);
        let job = inner.fs.submit_picture(id, Instant::now());
        self.when_decoded(&mut inner, job, |_, decoded| SyncReply::Empty(reply).answer(decoded));
    }

    fn release(
        &self,
        _: &Request,
        _: INodeNo,
        handle: FileHandle,
        _: OpenFlags,
        _: Option<LockOwner>,
        _: bool,
        reply: ReplyEmpty,
    ) {
        let mut inner = self.lock();
        inner.polling.remove(&HandleId(handle.0));
        inner.fs.release(HandleId(handle.0), Instant::now());
        reply.ok();
    }

    fn fsync(&self, _request: &Request, _inode: INodeNo, handle: FileHandle, _datasync: bool, reply: ReplyEmpty) {
        let mut inner = self.lock();
        let job = inner.fs.submit_picture(HandleId(handle.0), Instant::now());
        self.when_decoded(&mut inner, job, move |inner, decoded| inner.sync(handle, decoded, SyncReply::Empty(reply)));
    }

    fn readdir(&self, _request: &Request, inode: INodeNo, _handle: FileHandle, offset: u64, mut reply: ReplyDirectory) {
        let folder = or_reply!(reply, node(inode));
        // An entry's offset comes from its inode number, so removing entries during a listing skips none.
        let dots = [(1, folder, ".".to_owned()), (2, folder.parent(), "..".to_owned())];
        let children = self.lock().fs.list(folder).into_iter().map(|(node, name)| (node.inode() + 2, node, name));
        for (place, node, name) in dots.into_iter().chain(children).filter(|entry| entry.0 > offset) {
            if reply.add(INodeNo(node.inode()), place, file_type(node), name) {
                break;
            }
        }
        reply.ok();
    }

    fn statfs(&self, request: &Request, _inode: INodeNo, reply: ReplyStatfs) {
        let [bytes, files] = self.lock().fs.space(user(request));
        let (blocks, free) = (bytes.limit as u64 / u64::from(BLOCK), bytes.free as u64 / u64::from(BLOCK));
        reply.statfs(blocks, free, free, files.limit as u64, files.free as u64, BLOCK, 255, BLOCK);
    }

    fn poll(
        &self,
        _request: &Request,
        _inode: INodeNo,
        handle: FileHandle,
        notifier: PollNotifier,
        _events: PollEvents,
        flags: PollFlags,
        reply: ReplyPoll,
    ) {
        let (mut inner, id) = (self.lock(), HandleId(handle.0));
        let news = or_reply!(reply, inner.fs.has_news(id, Instant::now()));
        if flags.contains(PollFlags::FUSE_POLL_SCHEDULE_NOTIFY) {
            inner.polling.insert(id, notifier);
            inner.fs.request_tick();
        }
        let readable = PollEvents::POLLIN | PollEvents::POLLRDNORM | PollEvents::POLLPRI;
        reply.poll(PollEvents::POLLOUT | PollEvents::POLLWRNORM | if news { readable } else { PollEvents::empty() });
    }
}
