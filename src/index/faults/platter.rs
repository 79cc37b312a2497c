//! What a disk holds for certain, what it may hold, and every state that a power loss can leave.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

/// Files by their path below the root; `None` is a directory.
pub type Image = BTreeMap<PathBuf, Option<Vec<u8>>>;
pub type Inode = usize;

#[derive(Clone)]
pub enum Change {
    Write(usize, Vec<u8>),
    Truncate(usize),
    /// Entries of a directory that are set or cleared as one.
    Names(Vec<(PathBuf, Option<Inode>)>),
}

#[derive(Clone, Copy, PartialEq)]
enum Fate {
    Kept,
    Lost,
    /// Only the first half of the bytes arrived.
    Torn,
    /// The file's length arrived, but no data.
    Blank,
}

impl Change {
    fn fates(&self) -> &'static [Fate] {
        match self {
            Self::Write(..) => &[Fate::Kept, Fate::Lost, Fate::Torn, Fate::Blank],
            _ => &[Fate::Kept, Fate::Lost],
        }
    }
}

#[derive(Clone, Default)]
struct Node {
    is_directory: bool,
    bytes: Vec<u8>,
    entries: BTreeMap<PathBuf, Inode>,
}

impl Node {
    fn apply(&mut self, change: &Change, fate: Fate) {
        match change {
            _ if fate == Fate::Lost => {}
            Change::Write(offset, bytes) => {
                let part = &bytes[..bytes.len() / if fate == Fate::Torn { 2 } else { 1 }];
                let end = offset + part.len();
                self.bytes.resize(self.bytes.len().max(end), 0);
                if fate != Fate::Blank {
                    self.bytes[*offset..end].copy_from_slice(part);
                }
            }
            Change::Truncate(length) => self.bytes.resize(*length, 0),
            Change::Names(names) => {
                for (name, inode) in names {
                    self.entries.remove(name);
                    self.entries
                        .extend(inode.map(|inode| (name.clone(), inode)));
                }
            }
        }
    }
}

#[derive(Clone)]
pub struct Platter {
    /// The root comes first.
    durable: Vec<Node>,
    pending: Vec<(Inode, Change)>,
}

impl Platter {
    pub fn new() -> Self {
        let (durable, pending) = (Vec::new(), Vec::new());
        let mut platter = Self { durable, pending };
        platter.allocate(true);
        platter
    }

    pub fn allocate(&mut self, is_directory: bool) -> Inode {
        self.durable.push(Node {
            is_directory,
            ..Node::default()
        });
        self.durable.len() - 1
    }

    pub fn change(&mut self, inode: Inode, change: Change) {
        self.pending.push((inode, change));
    }

    /// Syncing a file does nothing for its name, nor syncing a directory for its files.
    pub fn sync(&mut self, inode: Inode) {
        for (_, change) in self.pending.extract_if(.., |(owner, _)| *owner == inode) {
            self.durable[inode].apply(&change, Fate::Kept);
        }
    }

    /// Makes a file as if `cp` had just written it.
    pub fn unsync(&mut self, inode: Inode) {
        let bytes = std::mem::take(&mut self.durable[inode].bytes);
        self.change(inode, Change::Write(0, bytes));
    }

    pub fn resolve(&self, path: &Path) -> Inode {
        let nodes = self.nodes(&[]);
        (path.iter()).fold(0, |inode, name| nodes[inode].entries[Path::new(name)])
    }

    /// Changes beyond the end of `fates` are kept.
    fn nodes(&self, fates: &[Fate]) -> Vec<Node> {
        let mut nodes = self.durable.clone();
        for (number, (inode, change)) in self.pending.iter().enumerate() {
            nodes[*inode].apply(change, *fates.get(number).unwrap_or(&Fate::Kept));
        }
        nodes
    }

    fn image(&self, fates: &[Fate]) -> Image {
        let (nodes, mut image) = (self.nodes(fates), Image::new());
        let mut directories = vec![(PathBuf::new(), 0)];
        while let Some((path, inode)) = directories.pop() {
            for (name, &inode) in &nodes[inode].entries {
                let Node {
                    is_directory,
                    bytes,
                    ..
                } = &nodes[inode];
                image.insert(path.join(name), (!is_directory).then(|| bytes.clone()));
                directories.extend(is_directory.then(|| (path.join(name), inode)));
            }
        }
        image
    }

    /// What processes see while the power is on.
    pub fn live_image(&self) -> Image {
        self.image(&[])
    }

    /// One image for every combination of the unsynced changes' fates.
    pub fn crash_images(&self) -> impl Iterator<Item = Image> {
        let choices = || self.pending.iter().map(|(_, change)| change.fates());
        (0..choices().map(<[_]>::len).product()).map(move |mut number: usize| {
            let pick = |fates: &[Fate]| {
                let fate = fates[number % fates.len()];
                number /= fates.len();
                fate
            };
            self.image(&choices().map(pick).collect::<Vec<_>>())
        })
    }
}

pub fn read_image(root: &Path) -> Image {
    let (mut image, mut directories) = (Image::new(), vec![root.to_owned()]);
    while let Some(directory) = directories.pop() {
        for path in fs::read_dir(directory)
            .unwrap()
            .map(|entry| entry.unwrap().path())
        {
            image.insert(
                path.strip_prefix(root).unwrap().into(),
                fs::read(&path).ok(),
            );
            directories.extend(path.is_dir().then_some(path));
        }
    }
    image
}
