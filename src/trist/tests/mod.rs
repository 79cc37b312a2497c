mod costs;
mod model;
mod texts;

use std::collections::BTreeSet;

use fastrand::Rng;

use self::model::{Model, SigmaNodes, edges_of};
use self::texts::{Shape, pattern, push, trist_of};
use super::{Pattern, Trist};
use crate::error::Error;

impl Trist {
    /// `None` at a separator or past the end.
    fn symbol(&self, position: u64) -> Option<u32> {
        let suffix = (position < self.len()).then(|| position as u32 + 1)?;
        self.oracle.text.symbol(suffix, 0).value()
    }

    /// The length of the longest suffix of the pattern that occurs.
    fn longest_suffix(&self, pattern: &[u32]) -> usize {
        self.longest_match(Pattern(pattern), &mut ()).len as usize
    }
}

/// The events of section 5, as told from the structure before and after an extension.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Change {
    NewSigmaLeaf,
    NewSigmaNodeOnEdge,
    CountersFinishedLater,
    SigmaLeafLosesStatus,
    BecomesBranching,
    ThirdSigmaChildAtHalfBuiltNode,
    ThirdSigmaChildAtFinishedNode,
    ArrayFinishedLater,
}

fn changes(before: &SigmaNodes, after: &SigmaNodes, changes: &mut BTreeSet<Change>) {
    for (node, now) in after {
        let Some(then) = before.get(node) else {
            changes.insert(match now.sigma_children {
                0 => Change::NewSigmaLeaf,
                _ => Change::NewSigmaNodeOnEdge,
            });
            continue;
        };
        changes.extend(match (then.sigma_children, now.sigma_children) {
            (0, 1) => Some(Change::SigmaLeafLosesStatus),
            (1, 2) => Some(Change::BecomesBranching),
            (2, 3) if now.is_half_built => Some(Change::ThirdSigmaChildAtHalfBuiltNode),
            (2, 3) => Some(Change::ThirdSigmaChildAtFinishedNode),
            _ => None,
        });
        if !then.has_all_counters && now.has_all_counters {
            changes.insert(Change::CountersFinishedLater);
        }
        if then.is_half_built && !now.is_half_built {
            changes.insert(Change::ArrayFinishedLater);
        }
    }
}

/// Checks the structure and some queries after every symbol, and then lets `inspect` look.
fn grow(
    text: &[Option<u32>],
    alphabet_size: u64,
    threshold: u32,
    mut inspect: impl FnMut(&Trist, &Model, &SigmaNodes),
) -> BTreeSet<Change> {
    let mut trist = Trist::with_threshold(alphabet_size, threshold);
    let (mut model, mut rng) = (Model::new(alphabet_size, threshold), Rng::with_seed(0));
    let (mut before, mut reached) = (model.check_structure(&trist), BTreeSet::new());
    for &symbol in text {
        push(&mut trist, symbol);
        model.push(symbol);
        assert_eq!(trist.symbol(trist.len() - 1), symbol);
        let after = model.check_structure(&trist);
        for _ in 0..3 {
            model.check_queries(&trist, &pattern(&model.text, &mut rng));
        }
        changes(&before, &after, &mut reached);
        inspect(&trist, &model, &after);
        before = after;
    }
    reached
}

#[test]
fn small_alphabets_agree_with_a_naive_scan_after_every_symbol() {
    let mut rng = Rng::with_seed(1);
    for shape in Shape::ALL {
        for (size, threshold) in [(1, 0), (2, 0), (2, 9), (3, 0), (4, 0), (4, 32), (26, 0)] {
            println!("{shape:?}, {size} symbols, threshold {threshold}");
            grow(
                &shape.text(size, 260, &mut rng),
                size,
                threshold,
                |_, _, _| {},
            );
        }
    }
}

#[test]
fn large_alphabets_agree_with_a_naive_scan_after_every_symbol() {
    let mut rng = Rng::with_seed(2);
    for shape in Shape::ALL {
        for (size, len) in [(256, 600), (257, 600), (5000, 200), (1 << 32, 200)] {
            println!("{shape:?}, {size} symbols");
            grow(&shape.text(size, len, &mut rng), size, 128, |_, _, _| {});
        }
    }
}

#[test]
fn two_thousand_symbols_get_a_branching_node() {
    let mut rng = Rng::with_seed(3);
    let mut text: Vec<_> = (0..4020).map(|at| Some([7, 1999][at % 2])).collect();
    rng.shuffle(&mut text);
    for at in 0..40 {
        text.insert(at * 100, Some(rng.u32(..2000)));
    }
    // These go into the root's own intervals, and so fill its array.
    text.extend([Some(1000); 60]);
    let reached = grow(&text, 2000, 0, |_, _, _| {});
    assert!(reached.contains(&Change::ArrayFinishedLater));
}

/// These are long enough for a B-tree of four levels, and so are checked only now and then.
#[test]
fn long_texts_agree_with_a_naive_scan() {
    let mut rng = Rng::with_seed(4);
    for shape in [Shape::Random, Shape::Skewed, Shape::Repeats, Shape::Records] {
        for (size, threshold) in [(4, 128), (26, 0), (256, 0), (1000, 0), (1 << 32, 0)] {
            let mut trist = Trist::with_threshold(size, threshold);
            let mut model = Model::new(size, threshold);
            for piece in shape.text(size, 24_000, &mut rng).chunks(8000) {
                for &symbol in piece {
                    push(&mut trist, symbol);
                    model.push(symbol);
                }
                model.check_structure(&trist);
                for _ in 0..20 {
                    model.check_queries(&trist, &pattern(&model.text, &mut rng));
                }
            }
        }
    }
}

#[test]
fn every_status_change_is_reached() {
    let mut rng = Rng::with_seed(5);
    let mut reached = BTreeSet::new();
    for shape in [Shape::Random, Shape::Skewed, Shape::Repeats, Shape::Run] {
        reached.extend(grow(&shape.text(8, 500, &mut rng), 8, 0, |_, _, _| {}));
    }
    assert_eq!(
        reached.len(),
        Change::ArrayFinishedLater as usize + 1,
        "{reached:?}"
    );
}

#[test]
fn a_half_built_node_answers_for_every_symbol() {
    let (size, mut missing_entries, mut missing_sigma_children) = (16, 0, 0);
    let text = Shape::Random.text(size, 400, &mut Rng::with_seed(6));
    let skewed = Shape::Skewed.text(size, 700, &mut Rng::with_seed(6));
    for text in [text, skewed] {
        grow(&text, size, 0, |trist, model, nodes| {
            let tree = &trist.oracle.tree;
            for (&node, _) in nodes.iter().filter(|(_, seen)| seen.is_half_built) {
                let start = node - tree.nodes[node].depth;
                let label = model.text[start as usize..node as usize].iter().flatten();
                for symbol in 0..=size as u32 {
                    let pattern: Vec<u32> =
                        [symbol].into_iter().chain(label.clone().copied()).collect();
                    model.check_queries(trist, &pattern);
                }
                let sigma = trist.sigma_node(node);
                for id in edges_of(tree, node).filter(|id| !sigma.sigma_edges.contains(id)) {
                    let edge = tree.edge(id);
                    if edge.symbol.value().is_some()
                        && trist.arrays.get(sigma.array, edge.symbol) != id
                    {
                        missing_entries += 1;
                        missing_sigma_children += u32::from(edge.leads_to_sigma_node());
                    }
                }
            }
        });
    }
    assert!(missing_entries > 100 && missing_sigma_children > 0);
}

/// The root turns branching while symbol 2 is one leaf short of a σ-node. All that follows goes under
/// that third child, into none of the root's own BISs, until a node there is branching too.
#[test]
fn insertions_under_a_third_sigma_child_finish_the_array() {
    let singles = 3..40;
    let text = singles.chain([2; 40]).chain([0; 41]).chain([1; 41]);
    let text: Vec<_> = text.chain([2; 90]).map(Some).collect();
    let reached = grow(&text, 40, 0, |_, _, _| {});
    assert!(reached.contains(&Change::ThirdSigmaChildAtHalfBuiltNode));
    assert!(reached.contains(&Change::ArrayFinishedLater));
}

#[test]
fn a_symbol_outside_the_alphabet_is_refused_and_matches_nothing() {
    let text = Shape::Random.text(4, 200, &mut Rng::with_seed(7));
    let mut trist = trist_of(&text, 4, 0);
    for symbol in [4, 5, u32::MAX] {
        assert!(matches!(trist.push(symbol), Err(Error::Invalid { .. })));
        assert_eq!(trist.count(&[symbol]) + trist.count(&[symbol, 0]), 0);
    }
    assert_eq!((trist.len(), trist.symbol(200)), (200, None));

    let mut trist = trist_of(&[None; 50], 0, 0);
    assert!(trist.push(0).is_err());
    assert_eq!((trist.find(&[0]), trist.count(&[])), (None, 51));
}

#[test]
fn the_largest_symbol_is_not_the_separator() {
    let trist = trist_of(&[Some(u32::MAX), None, Some(u32::MAX)], u64::MAX, u32::MAX);
    assert_eq!(trist.count(&[u32::MAX]), 2);
    assert_eq!(trist.count(&[u32::MAX; 2]), 0);
}

#[test]
fn an_empty_trist_holds_only_the_empty_pattern() {
    let trist = Trist::new(4);
    assert!(trist.is_empty());
    assert_eq!((trist.find(&[]), trist.find(&[0])), (Some(0), None));
    assert_eq!(trist.occurrences(&[0]).len(), 0);
}

#[test]
fn a_clone_grows_on_its_own_and_can_be_shared() {
    let original = trist_of(&[Some(0), Some(1)], 2, 0);
    let mut clone = original.clone();
    std::thread::scope(|scope| {
        scope.spawn(|| clone.push(1).unwrap());
        scope.spawn(|| assert_eq!(original.count(&[1]), 1));
    });
    assert_eq!((original.count(&[1]), clone.count(&[1])), (1, 2));
}
