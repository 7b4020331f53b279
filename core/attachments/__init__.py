"""Files that support a record, such as an executed agreement."""
