//! A file system that does each call for real, mirrors it on a [`Platter`], and fails on cue.

use std::fs::File;
use std::io::{self, Cursor, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard};

use tempfile::TempDir;

use super::platter::{Change, Image, Inode, Platter};
use crate::format::ScratchFile;
use crate::index::Builder;
use crate::pipeline::lock;
use crate::store::{Disk, FileSystem, WritableFile};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    /// The call fails and does nothing.
    Error,
    /// The call takes effect and yet reports an error, as a rename may on NFS.
    LateError,
    /// A write stops halfway, and from then on only syncing and deleting work.
    FullDisk,
    /// The process dies: no call from this one on has any effect.
    Kill,
    /// The call, a sync, reports success and does nothing. No writer could survive that.
    Skip,
}

#[derive(Clone)]
pub struct Call {
    pub name: &'static str,
    pub path: PathBuf,
    /// The disk just before it.
    pub platter: Platter,
}

pub struct State {
    pub platter: Platter,
    pub calls: Vec<Call>,
    /// What the disk says it has free. Writes succeed all the same.
    pub free_space: Option<u64>,
    cue: Option<(usize, Fault)>,
}

#[derive(Clone)]
pub struct Rig(Arc<(TempDir, Mutex<State>)>);

impl Rig {
    pub fn new() -> Self {
        let state = State {
            platter: Platter::new(),
            calls: Vec::new(),
            free_space: None,
            cue: None,
        };
        Self(Arc::new((tempfile::tempdir().unwrap(), Mutex::new(state))))
    }

    pub fn with(image: &Image) -> Self {
        let rig = Self::new();
        for (path, content) in image {
            let path = rig.root().join(path);
            let made = match content {
                Some(bytes) => rig
                    .create(&path)
                    .and_then(|mut file| file.write_at(0, bytes)),
                None => rig.create_directory(&path),
            };
            made.unwrap();
        }
        rig
    }

    pub fn root(&self) -> PathBuf {
        self.0.0.path().canonicalize().unwrap()
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        lock(&self.0.1)
    }

    /// Counts calls from 0 again, with a fault at one of them.
    pub fn arm(&self, cue: Option<(usize, Fault)>) {
        let mut state = self.state();
        (state.calls, state.cue) = (Vec::new(), cue);
    }

    /// One thread keeps the order of calls the same from run to run.
    pub fn builder(&self, path: impl AsRef<Path>) -> Builder {
        let builder = Builder::new(self.root().join(path));
        let mut builder = builder.threads(1).memory(256 << 20);
        builder.access.fs = Arc::new(self.clone());
        builder
    }

    pub fn inode(&self, path: &Path) -> Inode {
        let path = path.canonicalize().unwrap();
        (self.state().platter).resolve(path.strip_prefix(self.root()).unwrap())
    }

    /// Records a call, and tells what is to go wrong with it.
    fn enter(&self, name: &'static str, path: &Path) -> Option<Fault> {
        let mut state = self.state();
        let (number, path, platter) = (state.calls.len(), path.into(), state.platter.clone());
        state.calls.push(Call {
            name,
            path,
            platter,
        });
        let (at, fault) = state.cue?;
        let lasts = fault == Fault::Kill
            || (fault == Fault::FullDisk && !["sync", "remove"].contains(&name));
        (number == at || (number > at && lasts)).then_some(fault)
    }

    fn call<T>(
        &self,
        name: &'static str,
        path: &Path,
        act: impl FnOnce() -> io::Result<T>,
    ) -> io::Result<T> {
        outcome(self.enter(name, path), act)
    }

    /// Only the platter is synced, as no test outlives a real power loss.
    fn sync_inode(&self, path: &Path, inode: impl FnOnce() -> Inode) -> io::Result<()> {
        match self.enter("sync", path) {
            Some(Fault::Skip) => Ok(()),
            fault => outcome(fault, || {
                let inode = inode();
                self.state().platter.sync(inode);
                Ok(())
            }),
        }
    }

    fn set_names(&self, names: &[(&Path, Option<Inode>)]) {
        let parent = names[0].0.parent().unwrap();
        assert!(names.iter().all(|(path, _)| path.parent() == Some(parent)));
        let entry = |&(path, inode): &(&Path, _)| (path.file_name().unwrap().into(), inode);
        let (directory, entries) = (self.inode(parent), names.iter().map(entry).collect());
        self.state()
            .platter
            .change(directory, Change::Names(entries));
    }

    fn add(&self, path: &Path) {
        let inode = self.state().platter.allocate(path.is_dir());
        self.set_names(&[(path, Some(inode))]);
    }

    fn wrap(&self, path: &Path, real: Box<dyn WritableFile>) -> Box<dyn WritableFile> {
        let (rig, inode, path) = (self.clone(), self.inode(path), path.to_owned());
        Box::new(RigFile {
            rig,
            path,
            inode,
            real,
        })
    }
}

fn outcome<T>(fault: Option<Fault>, act: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
    match fault {
        None => act(),
        Some(Fault::LateError) => act().and(Err(io::Error::other("injected"))),
        Some(Fault::FullDisk) => Err(ErrorKind::StorageFull.into()),
        Some(_) => Err(io::Error::other("injected")),
    }
}

impl FileSystem for Rig {
    fn create(&self, path: &Path) -> io::Result<Box<dyn WritableFile>> {
        self.call("create", path, || {
            let real = Disk.create(path)?;
            self.add(path);
            Ok(self.wrap(path, real))
        })
    }

    fn open(&self, path: &Path) -> io::Result<Box<dyn WritableFile>> {
        self.call("open", path, || Ok(self.wrap(path, Disk.open(path)?)))
    }

    fn scratch(&self, directory: &Path) -> io::Result<Box<dyn ScratchFile>> {
        let file = RigScratch(self.clone(), Cursor::default());
        self.call("scratch", directory, || Ok(Box::new(file) as _))
    }

    fn link(&self, existing: &Path, new: &Path) -> io::Result<()> {
        self.call("link", new, || {
            let linked = Disk.link(existing, new);
            linked.inspect(|()| self.set_names(&[(new, Some(self.inode(existing)))]))
        })
    }

    fn rename(&self, from: &Path, to: &Path) -> io::Result<()> {
        self.call("rename", to, || {
            let names = [(from, None), (to, Some(self.inode(from)))];
            Disk.rename(from, to).inspect(|()| self.set_names(&names))
        })
    }

    fn remove_file(&self, path: &Path) -> io::Result<()> {
        let removed = || {
            Disk.remove_file(path)
                .inspect(|()| self.set_names(&[(path, None)]))
        };
        self.call("remove", path, removed)
    }

    fn create_directory(&self, path: &Path) -> io::Result<()> {
        self.call("mkdir", path, || {
            Disk.create_directory(path).inspect(|()| self.add(path))
        })
    }

    fn remove_directory(&self, path: &Path) -> io::Result<()> {
        let removed = || {
            Disk.remove_directory(path)
                .inspect(|()| self.set_names(&[(path, None)]))
        };
        self.call("remove", path, removed)
    }

    fn sync(&self, path: &Path) -> io::Result<()> {
        self.sync_inode(path, || self.inode(path))
    }

    fn open_lock(&self, path: &Path) -> io::Result<File> {
        self.call("lock", path, || {
            let is_new = !path.exists();
            let file = Disk.open_lock(path)?;
            if is_new {
                self.add(path);
            }
            Ok(file)
        })
    }

    fn free_space(&self, _: &Path) -> Option<u64> {
        self.state().free_space
    }
}

struct RigFile {
    rig: Rig,
    path: PathBuf,
    inode: Inode,
    real: Box<dyn WritableFile>,
}

impl WritableFile for RigFile {
    fn write_at(&mut self, offset: u64, bytes: &[u8]) -> io::Result<()> {
        let mut write = |bytes: &[u8]| {
            let change = Change::Write(offset as usize, bytes.to_vec());
            self.rig.state().platter.change(self.inode, change);
            self.real.write_at(offset, bytes)
        };
        let fault = self.rig.enter("write", &self.path);
        if fault == Some(Fault::FullDisk) {
            write(&bytes[..bytes.len() / 2])?;
        }
        outcome(fault, || write(bytes))
    }

    fn truncate(&mut self, length: u64) -> io::Result<()> {
        self.rig.call("truncate", &self.path, || {
            (self.rig.state().platter).change(self.inode, Change::Truncate(length as usize));
            self.real.truncate(length)
        })
    }

    fn sync(&mut self) -> io::Result<()> {
        self.rig.sync_inode(&self.path, || self.inode)
    }
}

struct RigScratch(Rig, Cursor<Vec<u8>>);

impl Read for RigScratch {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.0
            .call("read scratch", Path::new(""), || self.1.read(out))
    }
}

impl Write for RigScratch {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0
            .call("write scratch", Path::new(""), || self.1.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for RigScratch {
    fn seek(&mut self, place: SeekFrom) -> io::Result<u64> {
        self.1.seek(place)
    }
}
