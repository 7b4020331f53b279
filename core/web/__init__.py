"""What every page shares: forms, lists, tables, charts and error pages."""
