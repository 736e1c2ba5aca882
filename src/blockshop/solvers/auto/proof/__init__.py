"""The exact searches, which close the gap."""
