"""Writing files without losing any: drafts, the ledger, locks and journals."""
