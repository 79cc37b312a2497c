//! Fails every file-system call of every kind of write, and cuts the power at each.
//!
//! `--nocapture` shows how many calls and states that comes to.

mod judge;
mod platter;
mod rig;
mod room;
mod scenarios;

use judge::{PowerCuts, content, leftovers, recover, with_next, write_next};
use platter::read_image;
use rig::{Call, Fault, Rig};
use scenarios::{ALL, APPEND, BUILD, COMPACT, INDEX, Scenario, inputs, writer};

use crate::error::Result;
use crate::index::Input;

impl Scenario {
    fn run(&self, cue: Option<(usize, Fault)>) -> (Rig, Result<()>) {
        let rig = Rig::new();
        (self.prepare)(&rig).unwrap();
        rig.arm(cue);
        let outcome = (self.act)(&rig);
        let is_mirrored = read_image(&rig.root()) == rig.state().platter.live_image();
        assert!(is_mirrored, "{}: a write went past the seam", self.name);
        (rig, outcome)
    }

    /// The calls of a run with no fault.
    fn calls(&self) -> Vec<Call> {
        let (rig, outcome) = self.run(None);
        outcome.unwrap();
        rig.state().calls.clone()
    }

    fn either(&self) -> [Option<&str>; 2] {
        [Some(self.after), self.before]
    }

    /// Kills this at one call, and cuts the power all through the next writer's work.
    fn kill_then_cut(
        &self,
        at: usize,
        next: Option<(usize, Fault)>,
        cuts: &mut PowerCuts,
    ) -> Result<(), String> {
        let (rig, _) = self.run(Some((at, Fault::Kill)));
        let next_records = with_next(content(&rig.root()).unwrap().as_deref());
        rig.arm(next);
        write_next(&rig).unwrap();
        cuts.cut_throughout(&rig, &[Some(&next_records), Some(self.after), self.before])
    }

    fn commit_point(&self) -> usize {
        self.calls()
            .iter()
            .rposition(|call| call.name == "rename")
            .unwrap()
    }
}

#[test]
fn a_power_loss_at_any_call_leaves_the_index_as_before_or_after() {
    for scenario in ALL {
        let ((rig, outcome), mut cuts) = (scenario.run(None), PowerCuts::default());
        outcome.unwrap();
        assert_eq!(
            cuts.cut_throughout(&rig, &scenario.either()),
            Ok(()),
            "{}",
            scenario.name
        );
        let calls = rig.state().calls.len();
        println!("{}: {calls} calls, {} states", scenario.name, cuts.states());
    }
}

#[test]
fn a_failure_of_any_call_leaves_the_index_as_before_or_after() {
    let mut runs = 0;
    for scenario in ALL {
        let commit_point = scenario.commit_point();
        for (at, call) in scenario.calls().iter().enumerate() {
            for fault in [Fault::Error, Fault::LateError, Fault::FullDisk, Fault::Kill] {
                let place = format!("{}: {fault:?} at call {at}, {}", scenario.name, call.name);
                let (rig, outcome) = scenario.run(Some((at, fault)));
                let is_published =
                    at > commit_point || (at == commit_point && fault == Fault::LateError);
                let expected = scenario.either()[usize::from(outcome.is_err() && !is_published)];
                if call.name == "sync" {
                    assert!(outcome.is_err(), "{place}");
                    assert_eq!(rig.state().calls.len(), at + 1, "{place}: it went on");
                } else if at < commit_point && matches!(fault, Fault::Error | Fault::FullDisk) {
                    assert!(leftovers(&rig.root()).is_empty(), "{place}: it left files");
                }
                rig.arm(None);
                assert_eq!(recover(&rig, &[expected]), Ok(()), "{place}");
                runs += 1;
            }
        }
    }
    println!("{runs} runs");
}

#[test]
fn what_the_writer_after_a_killed_one_acknowledges_survives_a_power_loss() {
    for scenario in [BUILD, APPEND, COMPACT] {
        let mut cuts = PowerCuts::default();
        for at in 0..scenario.calls().len() {
            let outcome = scenario.kill_then_cut(at, None, &mut cuts);
            assert_eq!(outcome, Ok(()), "{} killed at call {at}", scenario.name);
        }
        println!("{}: {} states", scenario.name, cuts.states());
    }
}

#[test]
fn leaving_out_any_sync_loses_data_in_some_power_loss() {
    let (mut needed, mut spare) = (0, Vec::new());
    for scenario in ALL {
        let calls = scenario.calls().into_iter().enumerate();
        for (at, call) in calls.filter(|(_, call)| call.name == "sync") {
            let (rig, _) = scenario.run(Some((at, Fault::Skip)));
            match PowerCuts::default().cut_throughout(&rig, &scenario.either()) {
                Err(_) => needed += 1,
                Ok(()) => spare.push((
                    scenario.name,
                    call.path.iter().next_back().unwrap().to_owned(),
                )),
            }
        }
    }
    println!("{needed} syncs");
    // The first matters only after a kill, as the next test shows. The second file is merged away
    // before any manifest names it.
    let expected = [
        ("append that starts a log", ".."),
        ("append that merges", "000003.tray"),
    ];
    assert_eq!(spare, expected.map(|(name, file)| (name, file.into())));
}

#[test]
fn leaving_out_the_first_sync_after_a_killed_writer_loses_data() {
    for scenario in [BUILD, COMPACT] {
        let at = scenario.commit_point() + 1;
        let (rig, _) = scenario.run(Some((at, Fault::Kill)));
        rig.arm(None);
        write_next(&rig).unwrap();
        let is_of_directory = |call: &Call| call.name == "sync" && call.path.is_dir();
        let sync = rig.state().calls.iter().position(is_of_directory).unwrap();
        let outcome =
            scenario.kill_then_cut(at, Some((sync, Fault::Skip)), &mut PowerCuts::default());
        assert!(outcome.is_err(), "{}", scenario.name);
    }
}

#[test]
fn a_writer_carries_on_after_an_error_but_never_after_a_failed_sync_or_rename() {
    for (at, call) in APPEND.calls().iter().enumerate().skip(1) {
        let rig = Rig::new();
        (APPEND.prepare)(&rig).unwrap();
        rig.arm(Some((at, Fault::LateError)));
        let mut writer = writer(&rig).unwrap();
        writer.append(inputs("d=GA e=C")).unwrap_err();
        rig.arm(None);
        let retried = writer.append(inputs("n=A"));
        drop(writer);
        if ["sync", "rename"].contains(&call.name) {
            assert!(
                retried.is_err() && rig.state().calls.is_empty(),
                "call {at}"
            );
        } else {
            retried.unwrap();
            let (expected, platter) = (
                APPEND.before.unwrap().to_owned() + " n=A",
                rig.state().platter.clone(),
            );
            assert_eq!(
                PowerCuts::default().cut(&platter, &[Some(&expected)]),
                Ok(())
            );
        }
    }
}

#[test]
fn a_failing_scratch_file_fails_the_build_and_leaves_nothing() {
    const PERIODIC: Scenario = Scenario {
        act: |rig| {
            let builder = rig.builder(INDEX).threshold(0).root_depth(1);
            // One run alone would be too even to need the file.
            let run = |n: usize| Input::record(format!("r{n}"), "A".repeat(50 * n));
            builder.build((1..=8).map(run)).map(drop)
        },
        ..BUILD
    };
    let mut calls: Vec<_> = PERIODIC.calls().into_iter().enumerate().collect();
    calls.retain(|(_, call)| call.name.ends_with("scratch"));
    assert!(calls.len() >= 3);
    for (at, _) in calls {
        let (rig, outcome) = PERIODIC.run(Some((at, Fault::FullDisk)));
        assert!(
            outcome.is_err() && read_image(&rig.root()).is_empty(),
            "call {at}"
        );
    }
}
