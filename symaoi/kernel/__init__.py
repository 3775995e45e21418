"""The trusted rules. Only they can make a `Proof`."""
