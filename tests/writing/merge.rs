//! `build --shard` and `merge`.

use std::fs;
use std::os::unix::fs::MetadataExt;

use suftray::Index;

use crate::history::{Site, bases, listing};

#[test]
fn shards_are_about_equal_and_merge_into_the_whole() {
    let site = Site::new();
    let record = |number| {
        format!(
            ">r{}\n{}\n",
            number % 30,
            bases(number, 1 + number as usize % 9)
        )
    };
    fs::write(site.path("in.fa"), (0..40).map(record).collect::<String>()).unwrap();
    site.run("build -o x.idx in.fa --duplicates rename", "", 0);
    let (whole, symbols) = (site.content(), site.open().info().symbols);
    for count in [1, 4, 45] {
        let mut merge = String::from("merge -o x.idx --force");
        for number in 1..=count {
            let options = format!("--force --duplicates rename --shard {number}/{count}");
            site.run(&format!("build -o s{number} in.fa {options}"), "", 0);
            let share = Index::open(site.path(&format!("s{number}")))
                .unwrap()
                .info()
                .symbols;
            assert!(
                share.abs_diff(symbols / count) <= 9,
                "{number}/{count}: {share}"
            );
            merge += &format!(" s{number}");
        }
        site.run(&merge, "", 0);
        assert_eq!(site.content(), whole);
    }
}

#[test]
fn a_shard_of_a_pipe_or_beyond_the_count_is_refused() {
    let site = Site::new();
    site.run("build -o x.idx - --shard 1/2", ">a\nAC\n", 1);
    site.run("build -o x.idx - --shard 3/2", "", 2);
    site.run("build -o x.idx - --shard 0/2", "", 2);
    assert_eq!(listing(&site.path("")), "");
}

#[test]
fn merge_links_tray_files_and_outlives_its_parts() {
    let (site, first, second) = (Site::new(), Site::with("a=AC b=GG"), Site::with("c=TT"));
    first.append("d=CA e=AA");
    first.writer().remove(["a", "e"]).unwrap();
    site.builder().merge([&first.index, &second.index]).unwrap();
    let inode = |site: &Site| fs::metadata(site.index.join("000001.tray")).unwrap().ino();
    assert_eq!(inode(&site), inode(&first));
    drop((first, second));
    assert_eq!(site.content(), "b=GG d=CA c=TT");
    assert_eq!(site.open().count_many(&["AC", "AA"]).unwrap(), [0, 1]);
}

#[test]
fn merge_refuses_clashing_names_and_differing_alphabets() {
    let (site, first, second) = (Site::new(), Site::with("a=AC b=GG"), Site::with("c=TT"));
    let merge = |other: &Site| site.builder().merge([&first.index, &other.index]);
    let refusal = |other: &Site| merge(other).unwrap_err().to_string();
    second.append("b=CC");
    assert!(refusal(&second).contains("'b'") && refusal(&first).contains("'a'"));
    assert!(refusal(&Site::with("p=MELVILLE")).contains("protein"));
    assert_eq!(listing(&site.path("")), "");
    first.writer().remove(["b"]).unwrap();
    merge(&second).unwrap();
    assert_eq!(site.content(), "a=AC c=TT b=CC");
}
