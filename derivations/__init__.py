"""The papers that ship with symaoi, importable as `symaoi.papers`."""
