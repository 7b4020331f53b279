"""How samples of telemetry are packed and read back."""
