"""A reader of suftray indexes that goes by `format_spec/` alone."""
