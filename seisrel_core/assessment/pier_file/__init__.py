"""The pier file: its keys, its checks, and the pier in SI that it describes."""
