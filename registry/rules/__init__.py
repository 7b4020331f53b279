"""What the Protocols say of a Resource, as pure functions."""
