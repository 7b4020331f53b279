"""The rules of the network model. They are pure: no Django, and no database."""
