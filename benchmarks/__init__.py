"""Speed and cross-checks against other programs; docs/performance.md has the results."""
