use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;
use indicatif::{HumanBytes, HumanCount};
use suftray::Index;

use crate::failure::Outcome;
use crate::output::print;
use crate::units::counted;

/// Describe an index
#[derive(Args)]
#[command(after_help = "Example:\n  suftray info hg38.idx --records > hg38.sizes")]
pub struct Info {
    /// An index directory, or one tray file
    index: PathBuf,
    /// List the records instead: name, length
    #[arg(long, conflicts_with = "json")]
    records: bool,
    /// Print JSON, with every tray file's sections
    #[arg(long)]
    json: bool,
}

impl Info {
    pub fn run(&self) -> Outcome {
        let index = Index::open(&self.index)?;
        print(|out| {
            if self.records {
                for record in index.records() {
                    out.write_all(record.name())?;
                    writeln!(out, "\t{}", record.len())?;
                }
            } else if self.json {
                serde_json::to_writer_pretty(&mut *out, &index.info()).map_err(io::Error::from)?;
                writeln!(out)?;
            } else {
                summarise(&index.info(), out)?;
            }
            Ok(())
        })
    }
}

fn summarise(info: &suftray::Info, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "format    {}", info.format_version)?;
    writeln!(out, "alphabet  {}", info.alphabet)?;
    writeln!(out, "records   {}", HumanCount(info.records))?;
    writeln!(out, "symbols   {}", HumanCount(info.symbols))?;
    write!(out, "size      {}", HumanBytes(info.bytes))?;
    if info.symbols > 0 {
        write!(
            out,
            ", {:.2} bytes a symbol",
            info.bytes as f64 / info.symbols as f64
        )?;
    }
    let (records, symbols) = (
        counted(info.log.records, "record"),
        HumanCount(info.log.symbols),
    );
    writeln!(
        out,
        "\nlog       {records}, {symbols} of {}",
        counted(info.log.limit, "symbol")
    )?;
    if info.removed_records > 0 {
        writeln!(
            out,
            "removed   {}, until the next compact",
            counted(info.removed_records, "record")
        )?;
    }
    for tray in &info.trays {
        let (records, symbols) = (
            counted(tray.records, "record"),
            counted(tray.symbols, "symbol"),
        );
        let nodes = counted(tray.sigma_nodes, "σ-node");
        writeln!(
            out,
            "tray      {}: {records}, {symbols}, root depth {}, {nodes}",
            tray.file, tray.root_depth
        )?;
    }
    Ok(())
}
