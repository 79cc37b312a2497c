"""suftray's benchmark: runs it and its peers in turn, and checks that they agree."""
