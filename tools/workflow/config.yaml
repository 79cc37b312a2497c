# The defaults. Put what differs in a file of your own, and name that with --configfile.
# Relative paths start from the directory that Snakemake works in.

# The sequence files, in order.
inputs: []
# The number of build jobs, and of jobs for each search.
shards: 4
# Where everything is written.
output: results
# The program: a name on PATH, or a path.
suftray: suftray

# Further arguments of `suftray build`, such as [--alphabet, protein].
build_options: []

# Each search has a name, which its result files take:
#
#   searches:
#     primers:
#       patterns: primers.csv
#       options: [--iupac, --mismatches, 1]   # for both `count` and `locate`
#     kmers:
#       patterns: kmers.fa.gz
#       locate: false                         # only count
searches: {}

# For one job.
build: {threads: 8, mem_mb: 10000}
merge: {threads: 1, mem_mb: 2000}
search: {threads: 4, mem_mb: 8000}
gather: {mem_mb: 1000}
