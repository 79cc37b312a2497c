//! What `--memory` counts, and that the amount which a refusal names suffices.

use fastrand::Rng;
use suftray::Alphabet;

use crate::common::model::Model;
use crate::common::samples::{ALPHABETS, encode};
use crate::common::sandbox::Sandbox;

/// Runs `line` with too little memory, and then with the amount that the refusal names.
/// Gives that amount in MiB.
fn run_in_least_memory(sandbox: &Sandbox, line: &str) -> u64 {
    let before = sandbox.contents();
    let refusal = sandbox.run(&format!("{line} --memory 1M"));
    let refusal = refusal.fails(&["1M is too small"]).stderr;
    assert!(sandbox.contents() == before);
    let needed = refusal.split_once("needs").unwrap().1;
    sandbox.ok(&format!("{line} {needed}"));
    needed
        .trim_matches(|c: char| !c.is_ascii_digit())
        .parse()
        .unwrap()
}

#[test]
fn the_least_memory_and_one_thread_give_the_same_bytes_as_plenty() {
    for alphabet in ALPHABETS {
        let sandbox = Sandbox::new();
        let model = Model::random(alphabet, 20, 30_000, &mut Rng::with_seed(1));
        let inputs = model.write(&sandbox);
        run_in_least_memory(&sandbox, &format!("build -o least -t 1 {inputs}"));
        sandbox.ok(&format!("build -o plenty -t 3 --memory 2G {inputs}"));
        let tray = |index| sandbox.read(&sandbox.trays(index)[0]);
        assert!(tray("least") == tray("plenty"), "{alphabet}");
        run_in_least_memory(&sandbox, "verify plenty --deep");
    }
}

#[test]
fn the_memory_that_a_refusal_names_suffices_however_many_distinct_tokens_there_are() {
    let tokens: Vec<u32> = (0..300_000u32)
        .map(|n| n.wrapping_mul(0x9e37_79b1))
        .collect();
    let sandbox = Sandbox::new();
    sandbox.write("t", encode(Alphabet::U32, &tokens));
    run_in_least_memory(&sandbox, "build -o i --alphabet u32 t");
}

#[test]
fn names_count_wherever_they_are_held_and_nowhere_else() {
    const RECORDS: u64 = 1 << 17;
    // The table has at least a hash and a number for each name.
    const TABLE_MIB: u64 = (RECORDS * 24) >> 20;
    let sandbox = Sandbox::indexing(">few\nACGT\n");
    sandbox.write(
        "many",
        (0..RECORDS)
            .map(|n| format!(">{n}\nA\n"))
            .collect::<String>(),
    );
    let needed = |line| run_in_least_memory(&sandbox, line);

    let few = needed("build -o few in");
    assert!(needed("build -o shard many --shard 1/1000") >= few + TABLE_MIB);
    let all = needed("build -o all many");
    assert!(needed("compact all") + TABLE_MIB <= all);
    assert!(needed("merge -o both all i") >= needed("merge -o copy i") + TABLE_MIB);
}

#[test]
fn the_log_counts_when_it_is_written_and_when_it_is_open() {
    const LOG_MIB: u64 = 4;
    let sandbox = Sandbox::indexing(">a\nACGT\n");
    let long = format!(">long\n{}\n", "N".repeat((LOG_MIB << 20) as usize));
    sandbox
        .write("long", long)
        .write("b", ">b\nAC\n")
        .write("c", ">c\nAC\n");
    let needed = |input| run_in_least_memory(&sandbox, &format!("append i {input} --log-limit 8M"));

    let without_log = needed("b");
    assert!(needed("long") >= without_log + 2 * LOG_MIB);
    assert!(needed("c") >= without_log + 2 * LOG_MIB);
    assert_eq!(
        sandbox
            .contents()
            .keys()
            .filter(|path| path.extension() == Some("tray".as_ref()))
            .count(),
        1
    );
}
