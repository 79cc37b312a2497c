//! What changes cost, measured without a clock.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use suftray::Input;

use crate::history::{Site, bases, inputs};

thread_local!(static ALLOCATED: Cell<usize> = const { Cell::new(0) });

struct Counting;

#[global_allocator]
static COUNTING: Counting = Counting;

#[allow(unsafe_code)]
// SAFETY: every call is passed on to the system's allocator as it is.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATED.set(ALLOCATED.get() + layout.size());
        // SAFETY: the caller's promises are the ones needed.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the same.
        unsafe { System.dealloc(pointer, layout) }
    }
}

/// A trist takes many times the memory of its text, so this tells whether one was built.
fn allocated_by<T>(work: impl FnOnce() -> T) -> (usize, T) {
    let before = ALLOCATED.get();
    let outcome = work();
    (ALLOCATED.get() - before, outcome)
}

#[test]
fn a_writer_never_replays_the_log_and_a_refresh_replays_only_its_new_part() {
    let site = Site::new();
    site.builder()
        .log_limit(60_000)
        .build(inputs("a=ACGT"))
        .unwrap();
    site.append(&format!("b={}", bases(1, 50_000)));
    let (replay, mut index) = allocated_by(|| site.open());
    let (idle, _) = allocated_by(|| index.refresh().unwrap());
    let (extension, ()) = allocated_by(|| site.writer().extend("b", bases(2, 30)).unwrap());
    let (append, ()) = allocated_by(|| site.append(&format!("c={}", bases(3, 30))));
    let (refresh, _) = allocated_by(|| index.refresh().unwrap());
    println!(
        "{replay} to open, {idle} and {refresh} to refresh, {extension} and {append} to write"
    );
    assert!(idle < 10_000 && extension.max(append).max(refresh) < replay / 8);
    assert_eq!(
        index.count_many(&[bases(2, 30), bases(3, 30)]).unwrap(),
        [1, 1]
    );
}

#[test]
fn the_steps_of_a_count_after_a_remove_do_not_grow_with_the_hits() {
    let steps = [100, 1000, 10_000].map(|copies| {
        let (site, repeat) = (Site::new(), "GATTACA".repeat(copies));
        let builder = site.builder().log_limit(200_000).threshold(8).root_depth(1);
        builder
            .build(inputs(&format!("a={repeat} b={repeat}")))
            .unwrap();
        site.append(&format!("c={repeat} d={}", &repeat[..repeat.len() / 2]));
        site.writer().remove(["a", "d"]).unwrap();
        let index = site.open();
        assert_eq!(index.count("ATTAC").unwrap(), 2 * copies as u64);
        index.search().steps("ATTAC").unwrap().total()
    });
    println!("{steps:?}");
    assert!(steps[0] > 0 && steps[2] <= steps[0] + 20, "{steps:?}");
}

/// The steps above are the search's. This shows that `count` adds no walk over the hits to them.
#[test]
fn a_count_after_a_remove_reads_the_position_of_one_hit_alone() {
    let (site, repeat) = (Site::new(), "GATTACA".repeat(1000));
    let records = inputs(&format!("a={repeat} b={repeat}"));
    site.builder().build(records).unwrap();
    site.writer().remove(["a"]).unwrap();

    let tray = site.open().info().trays.remove(0);
    let section = tray.sections.iter().find(|s| s.name == "suffix_array");
    let (start, bytes) = section.map(|s| (s.offset, s.bytes)).unwrap();
    let path = site.index.join(&tray.file);
    let mut file = std::fs::read(&path).unwrap();
    let (entries, _) = file[start as usize..][..bytes as usize].as_chunks_mut::<4>();
    let is_hit = |entry: &&mut [u8; 4]| u32::from_le_bytes(**entry) % 7 == 1;
    // All hits but the first now seem to lie in the removed record.
    for entry in entries.iter_mut().filter(is_hit).skip(1) {
        *entry = 1u32.to_le_bytes();
    }
    std::fs::write(&path, file).unwrap();

    let index = site.open();
    assert!(index.locate("ATTAC").unwrap().len() <= 1);
    assert_eq!(index.count("ATTAC").unwrap(), 1000);
}

#[test]
fn a_thousand_small_appends_leave_a_logarithmic_number_of_files() {
    let site = Site::with("a=ACGT");
    let (mut writer, mut most) = (site.writer(), 0);
    for number in 0..1000 {
        writer
            .append([Input::record(format!("r{number}"), bases(number, 17))])
            .unwrap();
        most = most.max(site.files().matches(".tray").count());
    }
    println!("at most {most} tray files");
    assert!(most <= 11, "{most}");
    assert_eq!(site.open().info().symbols, 17_004);
}
