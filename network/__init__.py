"""The network model: dated power flow cases, what is mapped to them, and the screen."""
