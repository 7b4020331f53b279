"""The steps that can be taken on the records of settlement."""
