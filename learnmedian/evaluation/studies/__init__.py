"""Many runs that answer one question: a `Design`, its `Study`, and the `search` for a hard case."""
