"""The files that metering can load."""
