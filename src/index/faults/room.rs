//! A disk that is known to be too small.

use super::platter::read_image;
use super::rig::Rig;
use crate::error::Error;
use crate::index::{Index, Input};

const BASES: usize = 20_000;

fn record(name: &str) -> [Input; 1] {
    [Input::record(name, "ACGTT".repeat(BASES / 5))]
}

#[test]
fn a_build_is_refused_before_it_sorts() {
    let rig = Rig::new();
    rig.state().free_space = Some(1000);
    let refusal = rig.builder("i").build(record("a"));
    let (least, most) = (5 * BASES as u64, 7 * BASES as u64);
    assert!(
        matches!(refusal, Err(Error::Disk { available: 1000, needed, .. }) if (least..most).contains(&needed))
    );
    assert!(rig.state().calls.iter().all(|call| call.name != "write"));
    assert!(read_image(&rig.root()).is_empty());
}

#[test]
fn an_append_goes_without_its_merge_and_a_compaction_is_refused_before_its_first_file() {
    let rig = Rig::new();
    let builder = rig.builder("i").log_limit(0);
    builder.build(record("a")).unwrap();
    rig.state().free_space = Some(8 * BASES as u64);
    builder.open_writer().unwrap().append(record("b")).unwrap();
    let index = Index::open(rig.root().join("i")).unwrap();
    assert_eq!((index.info().trays.len(), index.record_count()), (2, 2));

    rig.arm(None);
    let one_record_a_file = builder.max_tray_symbols(BASES as u64);
    let refusal = one_record_a_file.open_writer().unwrap().compact();
    assert!(matches!(refusal, Err(Error::Disk { .. })));
    assert!(rig.state().calls.iter().all(|call| call.name != "write"));
}
