"""The Protocols' revisions and parameters as dated data, and the holidays."""
