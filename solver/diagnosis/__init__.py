"""Why a plan is partial, and what would complete it."""
