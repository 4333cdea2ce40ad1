"""The Monte Carlo trials of a pier: what each can take, and what the records ask of it."""
