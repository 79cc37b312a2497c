//! Every kind of write, each with the index that it starts from and the one that it must give.

use std::time::Duration;

use super::rig::Rig;
use crate::error::Result;
use crate::index::{Input, Writer};
use crate::store::FileSystem;

pub const INDEX: &str = "x.idx";

pub struct Scenario {
    pub name: &'static str,
    pub prepare: Step,
    pub act: Step,
    /// The records, as `name=symbols`; `None` where there is no index.
    pub before: Option<&'static str>,
    pub after: &'static str,
}

pub fn inputs(records: &str) -> impl Iterator<Item = Input> {
    let pairs = records
        .split(' ')
        .filter_map(|record| record.split_once('='));
    pairs.map(|(name, symbols)| Input::record(name, symbols))
}

pub fn writer(rig: &Rig) -> Result<Writer> {
    rig.builder(INDEX).open_writer()
}

pub fn append(rig: &Rig, records: &str) -> Result<()> {
    writer(rig)?.append(inputs(records)).map(drop)
}

pub fn build(rig: &Rig, path: &str, records: &str) -> Result<()> {
    let builder = rig.builder(path).log_limit(8);
    builder.build(inputs(records)).map(drop)
}

const BASE: &str = "a=ACGTACGTAC b=GGATTACAGG c=TTA";

/// A tray of two records, and a log of one.
fn base(rig: &Rig) -> Result<()> {
    build(rig, INDEX, "a=ACGTACGTAC b=GGATTACAGG")?;
    append(rig, "c=TTA")
}

/// A part with a log and a removal, whose tray files were never synced.
fn parts(rig: &Rig) -> Result<()> {
    build(rig, "part", "p=CCCA q=GAGA")?;
    let mut writer = rig.builder("part").open_writer()?;
    writer.append(inputs("r=AT"))?;
    writer.remove(["p"])?;
    for file in ["part/000001.tray", "part/000003.tray"] {
        let tray = rig.inode(&rig.root().join(file));
        rig.state().platter.unsync(tray);
    }
    Ok(())
}

const fn first(name: &'static str, prepare: Step, act: Step, after: &'static str) -> Scenario {
    Scenario {
        name,
        prepare,
        act,
        before: None,
        after,
    }
}

const fn on_base(name: &'static str, act: Step, after: &'static str) -> Scenario {
    Scenario {
        name,
        prepare: base,
        act,
        before: Some(BASE),
        after,
    }
}

type Step = fn(&Rig) -> Result<()>;

pub const BUILD: Scenario = first(
    "build",
    |_| Ok(()),
    |rig| build(rig, INDEX, "a=ACGT"),
    "a=ACGT",
);
pub const COMPACT: Scenario = on_base("compact", |rig| writer(rig)?.compact(), BASE);
pub const APPEND: Scenario = on_base(
    "append to the log",
    |rig| append(rig, "d=GA e=C"),
    "a=ACGTACGTAC b=GGATTACAGG c=TTA d=GA e=C",
);

pub const ALL: &[Scenario] = &[
    BUILD,
    first(
        "build into an empty directory",
        |rig| {
            rig.create_directory(&rig.root().join(INDEX)).unwrap();
            Ok(())
        },
        BUILD.act,
        BUILD.after,
    ),
    on_base(
        "build --force, of two trays",
        |rig| {
            let builder = rig.builder(INDEX).force(true).max_tray_symbols(5);
            builder.build(inputs("y=CATA z=GGA")).map(drop)
        },
        "y=CATA z=GGA",
    ),
    Scenario {
        name: "append that starts a log",
        prepare: BUILD.act,
        act: |rig| append(rig, "b=GA"),
        before: Some(BUILD.after),
        after: "a=ACGT b=GA",
    },
    APPEND,
    Scenario {
        name: "append to a log that a link shares",
        prepare: |rig| {
            base(rig)?;
            let log = rig.root().join(INDEX).join("000002.log");
            rig.link(&log, &rig.root().join("copy")).unwrap();
            Ok(())
        },
        ..APPEND
    },
    on_base(
        "append to a tray",
        |rig| append(rig, "d=GATTACA"),
        "a=ACGTACGTAC b=GGATTACAGG c=TTA d=GATTACA",
    ),
    on_base(
        "append that merges",
        |rig| append(rig, "d=GATTACAGATTACAGATTACA"),
        "a=ACGTACGTAC b=GGATTACAGG c=TTA d=GATTACAGATTACAGATTACA",
    ),
    on_base(
        "extend",
        |rig| writer(rig)?.extend("c", "CA"),
        "a=ACGTACGTAC b=GGATTACAGG c=TTACA",
    ),
    on_base(
        "extend that displaces the log",
        |rig| writer(rig)?.extend("d", "CACACAC"),
        "a=ACGTACGTAC b=GGATTACAGG c=TTA d=CACACAC",
    ),
    on_base(
        "remove",
        |rig| writer(rig)?.remove(["a", "c"]),
        "b=GGATTACAGG",
    ),
    Scenario {
        name: "remove from the log",
        prepare: |rig| base(rig).and_then(|()| (APPEND.act)(rig)),
        act: |rig| writer(rig)?.remove(["d"]),
        before: Some(APPEND.after),
        after: "a=ACGTACGTAC b=GGATTACAGG c=TTA e=C",
    },
    COMPACT,
    on_base(
        "remove --retain, of a whole tray",
        |rig| {
            let builder = rig.builder(INDEX).retain(Duration::from_secs(9999));
            builder.open_writer()?.remove(["a", "b"])
        },
        "c=TTA",
    ),
    first(
        "compact -o",
        |rig| build(rig, "part", "p=CCCA"),
        |rig| {
            rig.builder(INDEX)
                .compact_from(rig.root().join("part"))
                .map(drop)
        },
        "p=CCCA",
    ),
    first(
        "merge",
        parts,
        |rig| {
            rig.builder(INDEX)
                .merge([rig.root().join("part")])
                .map(drop)
        },
        "q=GAGA r=AT",
    ),
];
