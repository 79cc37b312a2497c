//! How much memory there is to work with.

use std::fs;
use std::path::Path;

/// The memory that this process could use, within any cgroup limit, if the system tells.
pub(crate) fn available_memory() -> Option<u64> {
    let own_groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let system =
        field(Path::new("/proc/meminfo"), "MemAvailable:").map(|kibibytes| kibibytes << 10);
    system
        .into_iter()
        .chain(cgroup_room(Path::new("/sys/fs/cgroup"), &own_groups))
        .min()
}

/// The least room under the limits of our groups and their ancestors. Page cache gives way, so
/// only anonymous memory counts as taken.
fn cgroup_room(root: &Path, own_groups: &str) -> Option<u64> {
    let rooms = own_groups.lines().filter_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (mount, limits, taken): (_, &[&str], _) = match controllers {
            "" => (root.to_owned(), &["memory.max", "memory.high"], "anon "),
            _ if controllers.split(',').any(|name| name == "memory") => (
                root.join("memory"),
                &["memory.limit_in_bytes"],
                "total_rss ",
            ),
            _ => return None,
        };
        let room = |group: &Path| {
            let directory = mount.join(group);
            let limit = limits
                .iter()
                .filter_map(|file| field(&directory.join(file), ""))
                .min()?;
            Some(limit.saturating_sub(field(&directory.join("memory.stat"), taken).unwrap_or(0)))
        };
        Path::new(group.trim_start_matches('/'))
            .ancestors()
            .filter_map(room)
            .min()
    });
    rooms.min()
}

/// The number on the first line of a file that starts with `label`.
fn field(path: &Path, label: &str) -> Option<u64> {
    let text = fs::read_to_string(path).ok()?;
    let rest = text.lines().find_map(|line| line.strip_prefix(label))?;
    rest.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn room(own_groups: &str, files: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        for (name, content) in files {
            let path = root.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, content).unwrap();
        }
        cgroup_room(root.path(), own_groups)
    }

    #[test]
    fn a_limit_on_an_ancestor_group_counts_less_its_anonymous_memory() {
        let files = [
            ("job/step/memory.max", "max\n"),
            ("job/memory.max", "5000\n"),
            ("job/memory.stat", "anon_thp 7\nanon 1000\nfile 3000\n"),
        ];
        assert_eq!(room("0::/job/step\n", &files), Some(4000));
        assert_eq!(room("0::/other\n", &files), None);
    }

    #[test]
    fn version_1_groups_are_read_too() {
        let files = [("memory/memory.limit_in_bytes", "9000\n")];
        assert_eq!(room("3:cpu:/a\n4:memory:/docker/abc\n", &files), Some(9000));
    }
}
