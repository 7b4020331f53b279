"""Uploads: receiving a file, keeping it, and loading it in a job."""
