"""What every REST route shares: fields, errors, paging, filters, limits and the schema."""
