"""The pages of the network model."""
