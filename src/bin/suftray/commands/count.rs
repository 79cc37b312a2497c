use clap::Args;
use suftray::Index;

use super::Context;
use crate::failure::Outcome;
use crate::query::{Query, Tolerance};

/// Count each pattern's hits: name, count
#[derive(Args)]
#[command(
    after_help = "Example:\n  suftray count hg38.idx GAATTC GGATCC\n  suftray count hg38.idx -f kmers.fa.gz\n  suftray count hg38.idx --iupac GGWCC"
)]
pub struct Count {
    #[command(flatten)]
    query: Query,
    #[command(flatten)]
    tolerance: Tolerance,
}

impl Count {
    pub fn run(&self, context: &Context) -> Outcome {
        let index = Index::open(&self.query.index)?;
        let options = (self.tolerance, None);
        self.query
            .run(&index, context, options, |search, batch, lines| {
                let counts = search.count_many(&batch.patterns().collect::<Vec<_>>())?;
                for (pattern, count) in counts.into_iter().enumerate() {
                    lines.text(batch.name(pattern)).number(count).end();
                }
                Ok(())
            })
    }
}
